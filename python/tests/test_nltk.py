"""gpsg.nltk, held against NLTK itself."""

import inspect
import itertools
import math
import pickle

import gpsg.nltk as ours
import nltk
import pytest
from nltk.grammar import FeatStructNonterminal, FeatureGrammar, Nonterminal, Production
from nltk.parse.featurechart import FeatureChart, InstantiateVarsChart
from nltk.parse.generate import generate

CFG = nltk.CFG.fromstring("""
    S -> NP VP
    VP -> 'left' NP | VP PP
    NP -> 'we' | 'Los Angeles' | NP PP |
    PP -> 'for' NP""")

FEATURES = FeatureGrammar.fromstring(r"""
    % start S
    S[SEM=<?np(?vp)>, LOG=(?a + ?b)] -> NP[AGR=?g, SEM=?np, LOG=?a] VP[AGR=?g, SEM=?vp, LOG=?b]
    NP[AGR=?g, SEM=<?d(?n)>, LOG=?l] -> Det[AGR=?g, SEM=?d] N[AGR=?g, SEM=?n, LOG=?l]
    Det[AGR=[NUM=sg, PER=3], SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'every'
    N[AGR=[NUM=sg, PER=3], SEM=<\x.owl(x)>, LOG=('an owl', 1), +COUNT] -> 'owl'
    VP[AGR=[NUM=sg, PER=3], SEM=<\x.hoot(x)>, LOG=(None, {a, b})] -> 'hoots'
    VP[AGR=[NUM=pl], SEM=<\x.hoot(x)>, LOG=()] -> 'hoot'""")


def assert_same_trees(name, grammar, tokens):
    mine, theirs = (list(getattr(module, name)(grammar).parse(tokens)) for module in (ours, nltk))
    assert sorted(mine, key=str) == sorted(theirs, key=str)
    return mine


@pytest.mark.parametrize("name", ["ChartParser", "EarleyChartParser"])
def test_a_cfg(name):
    assert len(assert_same_trees(name, CFG, ["we", "left", "for", "Los Angeles"])) > 1
    assert assert_same_trees(name, CFG, []) == []
    with pytest.raises(ValueError, match="does not cover"):
        getattr(ours, name)(CFG).parse(["we", "stayed"])


def test_labels_and_words_can_be_any_objects():
    top, odd = Nonterminal(("S", 1)), Nonterminal("a -> b | '\n")
    grammar = nltk.CFG(top, [Production(top, [odd, 7, ""]), Production(odd, [("it", "PRP")])])
    (tree,) = ours.ChartParser(grammar).parse([("it", "PRP"), 7, ""])
    assert tree == nltk.Tree(("S", 1), [nltk.Tree(odd.symbol(), [("it", "PRP")]), 7, ""])


@pytest.mark.parametrize("name", ["FeatureChartParser", "FeatureEarleyChartParser"])
def test_features_and_a_meaning_that_a_model_can_evaluate(name):
    (tree,) = assert_same_trees(name, FEATURES, "every owl hoots".split())
    assert assert_same_trees(name, FEATURES, "every owl hoot".split()) == []
    assert isinstance(tree.label(), FeatStructNonterminal)
    for hooting, is_true in ({"o"}, True), ({"p"}, False):
        valuation = nltk.Valuation([("owl", {"o"}), ("hoot", hooting)])
        model = nltk.Model(valuation.domain, valuation)
        assert model.satisfy(tree.label()["SEM"], nltk.Assignment(model.domain)) is is_true


def test_gaps_shared_structures_and_open_values():
    grammar = FeatureGrammar.fromstring("""
        S[SEM=?open, B=?b] -> NP[A=[N=sg], B=?b] S/NP
        S/?x -> 'sees' NP/?x
        NP/NP ->
        NP[A=(1)[P=3], B->(1)] -> 'her'""")
    (mine,) = ours.FeatureChartParser(grammar).parse(["her", "sees"])
    (theirs,) = nltk.FeatureChartParser(grammar).parse(["her", "sees"])
    assert mine.label()["B"] == theirs.label()["B"] == FeatStructNonterminal(N="sg", P=3)
    assert isinstance(mine.label()["SEM"], nltk.Variable)
    assert mine[1] == theirs[1]


def test_an_induced_pcfg():
    texts = [
        "(S (NP (PRP$ our) (NN tea)) (VP (VBD cooled)) (. .))",
        "(S (NP (NP (NN tea)) (-LRB- -LRB-) (NP (NN tea))) (VP (VBD cooled)) (. .))",
        "(S (NP (NN rain)) (VP (VBD fell)) (, ,))",
    ]
    trees = [nltk.Tree.fromstring(text) for text in texts]
    grammar = nltk.induce_pcfg(Nonterminal("S"), [p for tree in trees for p in tree.productions()])
    tokens = "our tea -LRB- rain fell .".split()
    (mine,), (theirs,) = (module.ViterbiParser(grammar).parse(tokens) for module in (ours, nltk))
    assert nltk.Tree.convert(mine) == nltk.Tree.convert(theirs)
    for left, right in zip(mine.subtrees(), theirs.subtrees(), strict=True):
        assert math.isclose(left.prob(), right.prob())


def test_all_trees_of_a_pcfg_come_likeliest_first():
    grammar = nltk.PCFG.fromstring("S -> S S [0.3] | S 'a' [0.2] | 'a' [0.5]")
    mine, theirs = (
        [t.prob() for t in m.InsideChartParser(grammar).parse("aaaa")] for m in (ours, nltk)
    )
    assert mine == pytest.approx(theirs)


def test_load_parser_finds_nltks_resources(tmp_path, monkeypatch):
    (tmp_path / "grammars").mkdir()
    (tmp_path / "grammars/hello.fcfg").write_text("S[A=b] -> 'hello'")
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    parser = ours.load_parser("grammars/hello.fcfg", trace=2)
    assert isinstance(parser, nltk.ParserI)
    assert pickle.loads(pickle.dumps(parser)).parse_one(["hello"]).label()["A"] == "b"


def test_generate():
    flat = nltk.CFG.fromstring("S -> A A\nA -> 'y z' | 'x'")
    assert list(ours.generate(flat)) == list(generate(flat))
    assert list(ours.generate(CFG, depth=4, n=9)) == list(generate(CFG, depth=4, n=9))
    recursive = nltk.CFG.fromstring("S -> S 'b c' | 'a'")
    assert list(ours.generate(recursive, n=2)) == [["a"], ["a", "b c"]]
    for depth in None, 5:
        assert list(ours.generate(FEATURES, depth=depth)) == [["every", "owl", "hoots"]]


def test_max_time():
    parser = ours.ChartParser(nltk.CFG.fromstring("S -> S S | 'a'"), max_time=0.001)
    with pytest.raises(TimeoutError):
        parser.parse(itertools.repeat("a", 5000))


def test_what_gpsg_cannot_unify_is_refused_by_name():
    box = nltk.sem.drt.DrtExpression.fromstring("([x],[owl(x)])")
    label = FeatStructNonterminal("S[]", SEM=box)
    with pytest.raises(ValueError, match="DRS"):
        ours.FeatureChartParser(FeatureGrammar(label, [Production(label, ["a"])]))


@pytest.mark.parametrize(
    "name", ["ChartParser", "FeatureChartParser", "ViterbiParser", "load_parser"]
)
def test_the_arguments_are_nltks(name):
    mine, theirs = (list(inspect.signature(getattr(it, name)).parameters) for it in (ours, nltk))
    assert mine[: len(theirs)] == theirs


def test_placeholders_stay_unless_the_chart_instantiates_them():
    grammar = FeatureGrammar.fromstring("""
        % start S
        S[SEM=<see(?a,?b,z9)>] -> NP[SEM=?a] NP[SEM=?b]
        NP[SEM=<@x>] -> 'it'""")
    for chart, start in (FeatureChart, "@x"), (InstantiateVarsChart, "z"):
        tree = ours.FeatureChartParser(grammar, chart_class=chart).parse_one(["it", "it"])
        first, second, written = map(str, tree.label()["SEM"].args)
        assert first.startswith(start) and second.startswith(start) and first != second
        assert written == "z9"


def test_an_individual_variable_that_gets_arguments():
    grammar = FeatureGrammar.fromstring("""
        % start S
        S[SEM=<?f(ann)>] -> A[SEM=?f]
        A[SEM=<w>] -> 'a'""")
    assert str(ours.FeatureChartParser(grammar).parse_one(["a"]).label()["SEM"]) == "w(ann)"


def test_an_expression_that_nltk_prints_ambiguously():
    grammar = FeatureGrammar.fromstring(r"""
        % start S
        S[SEM=<?f(walk)>] -> A[SEM=?f]
        A[SEM=<\P.((\y.(P))(bob,ann))>] -> 'a'""")
    assert str(ours.FeatureChartParser(grammar).parse_one(["a"]).label()["SEM"]) == "walk(ann)"


def test_a_label_has_only_what_came_from_below():
    grammar = FeatureGrammar.fromstring("""
        S -> NP[AGR=?a] VP[AGR=?a]
        NP[AGR=?a] -> N[AGR=?a]
        N[AGR=[PER=3]] -> 'sheep'
        VP[AGR=[NUM=pl]] -> 'graze'""")
    (tree,) = assert_same_trees("FeatureChartParser", grammar, ["sheep", "graze"])
    assert "NUM" not in tree[0].label()["AGR"]
