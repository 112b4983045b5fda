"""The package's own API."""

import itertools
import math
import pickle
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import gpsg
import pytest

TINY = gpsg.Grammar("tiny")
BRACKETINGS = "S -> S S | 'a'"


def test_a_tree_gives_its_nodes_as_data():
    (tree,) = TINY.parse("him she sees")
    filler, clause = tree.root.children
    assert (tree.root.rule, filler.word, filler["CAS"], filler.span) == (
        "fronting",
        "him",
        "acc",
        (0, 1),
    )
    assert clause["SLASH"].name == "NP" and clause["SLASH"].features["CAS"] == "acc"
    assert [node.word for node in tree.nodes if node.word] == ["him", "she", "sees"]
    assert tree.root.place.file.endswith("tiny.gpsg")


def test_values_keep_their_kinds():
    grammar = gpsg.Grammar.from_text("S[A=(b, [c]), E=<fly(c)>] -> 'a' 'b'")
    root = grammar.parse(["a", "b"]).first().root
    assert root.features == {"A": ("b", ["c"]), "E": "fly(c)"}
    assert isinstance(root["E"], gpsg.Expression)


def test_counts_are_exact_and_trees_are_lazy():
    forest = gpsg.Grammar.from_text(BRACKETINGS).parse("a " * 61)
    assert forest.count == math.comb(120, 60) // 61
    assert len({tree.to_brackets() for tree in itertools.islice(forest, 5)}) == 5
    assert gpsg.Grammar.from_text("S -> S | 'a'").parse("a").count == math.inf


def test_a_count_may_have_more_digits_than_int_reads():
    grammar = gpsg.Grammar.from_text("S -> S A | A\nA -> B | C\nB -> 'a'\nC -> 'a'")
    assert grammar.parse("a " * 15_000).count == 2**15_000


def test_a_deep_tree_needs_no_recursion():
    tree = gpsg.Grammar.from_text("S -> S 'a' | 'a'").parse("a " * 5000).first()
    assert tree.root.span == (0, 5000)


def test_an_unknown_word_is_an_answer():
    forest = TINY.parse("she sleps")
    assert not forest and forest.unknown_words == ["sleps"] and forest.first() is None
    assert "sleeps" in str(forest.diagnostics[0])


def test_an_error_carries_its_place_also_when_pickled():
    files = {"main.gpsg": 'category Noun. include "more.gpsg".', "more.gpsg": "\nstart Nuon."}
    with pytest.raises(gpsg.InvalidError) as caught:
        gpsg.Grammar("main.gpsg", files=files)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert error.place == gpsg.Place("more.gpsg", 2, 7, 2, 11)
        assert error.diagnostics[0].helps == ["did you mean `Noun`?"]


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match="cannot read") as caught:
        gpsg.Grammar(tmp_path / "missing.gpsg")
    assert "cannot read" in str(pickle.loads(pickle.dumps(caught.value)))


def test_a_batch_keeps_its_order_and_goes_on_after_a_limit():
    grammar = gpsg.Grammar.from_text(BRACKETINGS, limits=gpsg.Limits(sentence_length=5))
    found = grammar.parse_all("a " * length for length in [3, 6, 5, 1] * 20)
    assert [getattr(it, "count", type(it)) for it in found] == [2, gpsg.LimitError, 14, 1] * 20


def test_settings_of_a_parser():
    parser = gpsg.Parser(TINY, engine="procedural", ignore_case=True, start="NP")
    assert pickle.loads(pickle.dumps(parser)).parse("The Dog").count == 1
    assert not TINY.parse("the dog")


def test_explain_and_compare():
    explanation = TINY.explain("she sleep")
    assert not explanation.accepted and "NUM" in explanation.causes[0].message
    assert TINY.compare("she sees the dog with a telescope").agree


def test_generation():
    grammar = gpsg.Grammar.from_text("S -> 'a' S 'b' | 'a' 'b'")
    assert list(itertools.islice(grammar.generate(), 2)) == ["a b", "a a b b"]
    assert list(grammar.generate(max_words=3)) == ["a b"]
    first, again = (list(itertools.islice(TINY.sample(7), 20)) for _ in range(2))
    assert first == again and all(TINY.parse_all(first))
    assert "she sleeps" in TINY.realise(TINY.parse("she sleeps").first().to_term("en"))
    with pytest.raises(gpsg.InvalidError, match="snores"):
        TINY.realise('en:S(en:NP("she"), en:VP(en:V("snores")))')


def test_what_a_grammar_has():
    grammar = gpsg.Grammar.from_text("""
        category S, V, NP. feature PAS: bool. start S.
        rule clause: S -> V, NP.
        metarule passive: S[-PAS] -> V, NP => S[+PAS] -> V.
        word "runs": V. word "she": NP.""")
    assert [(rule.name, rule.place.line) for rule in grammar.rules()] == [("clause", 3)]
    assert [(it.text, it.metarules) for it in grammar.derived_rules()] == [
        ("S[+PAS] -> V", ["passive"])
    ]
    assert [it.name for it in grammar.unused([grammar.parse("she runs")])] == ["passive"]
    assert [(it.name, it.values) for it in grammar.features()] == [("PAS", ["+", "-"])]
    assert {entry.word: entry.category for entry in grammar.entries()} == {"runs": "V", "she": "NP"}
    assert "terminates" in grammar.termination_report() and grammar.warnings() == []


def test_rewriting():
    system = gpsg.System.from_text("""from de to en.
        rule law: de:n("Gericht") => en:n("court").
        rule food: de:n("Gericht") => en:n[mass=-]("dish").""")
    results = system.rewrite('de:n("Gericht")')
    court, dish = sorted(results, key=lambda term: term.children[0].name)
    assert results.count == 2 and court == gpsg.Term('en:n("court")')
    assert (dish.level, dish.features) == ("en", {"mass": "-"})
    assert [step.rule for step in results.derivation(dish)] == ["food"]
    assert "Hof" in str(system.rewrite('de:n("Hof")').why_none)


def test_a_program():
    program = gpsg.Program("de-en")
    translation = program.run("Das Buch gefällt dem Kind.", max=1, trace=True)
    assert translation.results[0] == "The child likes the book."
    assert list(translation.levels) == program.stages
    assert translation.levels["transfer"][0].rules
    good, bad = program.run_all(["Das Buch gefällt dem Kind.", "dem dem dem"])
    assert good and not bad and bad.failed_stage == "syntax"


def test_a_pickle_brings_its_files(tmp_path):
    (tmp_path / "main.gpsg").write_text('include "tiny". include "names.gpsg".')
    (tmp_path / "names.gpsg").write_text('word "Kim": NP[sg].')
    pickled = pickle.dumps(gpsg.Grammar(tmp_path / "main.gpsg"))
    for file in tmp_path.iterdir():
        file.unlink()
    assert pickle.loads(pickled).parse("she sees Kim").count == 1


def test_suites():
    assert gpsg.Suite("tiny").test(TINY)
    report = gpsg.Suite.from_text("she sleeps\n*he sleeps\n2: she sleeps").test(TINY)
    assert [case.line for case, _ in report.failed] == [2, 3]
    assert str(report).endswith("1 passed, 2 failed")


def test_snapshots_are_those_of_the_command(tmp_path):
    path = tmp_path / "a.snapshot"
    (tmp_path / "a.suite").write_text("a a a")
    (tmp_path / "a.cfg").write_text(BRACKETINGS)
    suite = gpsg.Suite(tmp_path / "a.suite")
    assert not gpsg.snapshot(gpsg.Grammar(tmp_path / "a.cfg"), suite, path)
    command = [sys.executable, "-m", "gpsg", "snapshot", "a.cfg", "a.suite"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).stdout == b"1 unchanged\n"

    edited = gpsg.Grammar.from_text("S -> S 'a' | 'a'")
    assert gpsg.snapshot(edited, suite, path).sentences == {"a a a": "lost"}
    path.write_text(path.read_text() + "# mine\n")
    assert gpsg.snapshot(edited, suite, path, accept=True)
    assert "# mine" in path.read_text()
    assert not gpsg.snapshot(edited, suite, path)
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 1


def test_words_stay_text_in_a_notebook():
    grammar = gpsg.Grammar.from_text("S -> '</script>' '<b>'")
    forest = grammar.parse("</script> <b>")
    drawn = ElementTree.fromstring(forest.first()._repr_svg_())
    assert "</script>" in "".join(drawn.itertext())
    for shown in forest, grammar.parse("<b> <i>"), grammar.explain("<b> </script>"):
        assert "<b>" not in shown._repr_html_() and "&lt;b&gt;" in shown._repr_html_()


@pytest.mark.parametrize(
    "call",
    [
        lambda: TINY.parse("\ud800"),
        lambda: TINY.parse(None),
        lambda: TINY.parse_all("she sleeps"),
        lambda: TINY.parse_all(["she sleeps"], jobs=0),
        lambda: TINY.parse("she sleeps").draw("png"),
        lambda: gpsg.Parser(TINY, engine="fast"),
        lambda: gpsg.Parser(TINY, start="XP"),
        lambda: gpsg.Grammar("tiny", limits=gpsg.Limits(timeout=math.nan)),
        lambda: gpsg.Grammar("tiny", limits=gpsg.Limits(nesting=10**12)),
        lambda: gpsg.Grammar("g.cfg", files={"g.cfg": b"\xff\x00\x00\x00\x01"}),
        lambda: gpsg.Grammar.from_text("S" + "[A=" * 100_000),
        lambda: gpsg.Term("a:b(" * 100_000),
        lambda: gpsg.Program("tiny"),
    ],
)
def test_bad_input_is_an_exception(call):
    with pytest.raises((gpsg.Error, ValueError, TypeError)):
        call()


def test_a_legacy_encoding_is_named_or_guessed_with_a_warning():
    files = {"g.cfg": "S -> 'собака'".encode("cp1251")}
    named = gpsg.Grammar("g.cfg", files=files, encoding="windows-1251")
    assert list(pickle.loads(pickle.dumps(named)).generate()) == ["собака"]
    with pytest.warns(UnicodeWarning, match="g.cfg"):
        gpsg.Grammar("g.cfg", files=files)


def test_words_that_the_grammar_lacks():
    grammar = gpsg.Grammar.from_text("S -> N V\nN -> 'she'\nV -> 'sings'")
    parser = gpsg.Parser(grammar, partial=True)
    pieces = parser.parse("she sings loudly").partial
    assert [(text, tree and tree.root.name) for text, tree in pieces] == [
        ("she sings", "S"),
        ("loudly", None),
    ]
    assert parser.parse_tagged([("Kim", "N"), ("sings", "V")]).count == 1


def test_forms_and_readings():
    parser = gpsg.Parser(gpsg.Grammar("english-v1"))
    assert {entry.stem for entry in parser.readings("children")} == {"child"}
    assert {"child", "children"} <= {entry.word for entry in parser.forms("child")}
