#!/usr/bin/env python3
"""Compares gpsg with NLTK (pip install nltk): counts, root features, tree shapes and probabilities.

  differential.py GPSG                    random grammars of every family
  differential.py GPSG --family logic --grammars 500 --seed 7
  differential.py GPSG --file my.fcfg     a grammar of yours, on sentences drawn from it
  differential.py GPSG -- --engine procedural

It exits with 1 if the two differ. The random grammars leave out what docs/nltk.md lists as
different on purpose.
"""

import argparse
import itertools
import json
import math
import pathlib
import random
import re
import signal
import subprocess
import sys
import tempfile

from nltk import CFG, PCFG, Tree
from nltk.featstruct import (
    SLASH,
    TYPE,
    FeatDict,
    FeatList,
    FeatStructReader,
    FeatureValueConcat,
    FeatureValueUnion,
)
from nltk.grammar import FeatureGrammar, is_nonterminal
from nltk.parse import ChartParser, FeatureChartParser, InsideChartParser
from nltk.sem import logic

MOST_TREES = 100
CPU_SECONDS = 1


# Values in a form that is the same for both tools.


def formula(e, scope, free):
    if isinstance(e, logic.AbstractVariableExpression):
        name = e.variable.name
        if name in scope:
            return scope[::-1].index(name)
        return free(name) if e.variables() else name
    if isinstance(e, logic.VariableBinderExpression):
        return type(e).__name__, formula(e.term, scope + [e.variable.name], free)
    parts = e.visit(lambda part: formula(part, scope, free), list)
    kind = type(e).__name__
    if isinstance(e, (logic.AndExpression, logic.OrExpression)):
        # NLTK prints a chain of these without its inner parentheses.
        parts = [
            p
            for part in parts
            for p in (part[1:] if isinstance(part, tuple) and part[0] == kind else [part])
        ]
    return kind, *parts


def value(v, free):
    if isinstance(v, FeatDict):
        shown = (
            f
            for f in sorted(v, key=str)
            if not isinstance(v[f], logic.Variable) and (f, v[f]) != (SLASH, False)
        )
        return "structure", *((str(f), value(v[f], free)) for f in shown)
    if isinstance(v, logic.Expression):
        return "logic", formula(v.simplify(), [], free)
    if isinstance(v, logic.Variable):
        return "?"
    if isinstance(v, (FeatList, tuple, frozenset)):
        items = v
        if isinstance(v, frozenset):
            items = sorted(v, key=lambda item: repr(value(item, lambda _: "?")))
        if isinstance(v, (FeatureValueConcat, FeatureValueUnion)):
            return type(v).__name__
        return type(v).__name__, *(value(item, free) for item in items)
    return int(v) if isinstance(v, bool) else v


def features(label):
    names = {}
    return value(label, lambda name: f"?{names.setdefault(name, len(names))}")


def shape(tree):
    return tree if isinstance(tree, str) else tuple(map(shape, tree))


# The two tools.


class TooLong(Exception):
    pass


def give_up(*_):
    raise TooLong


def load(path):
    kind = {".fcfg": FeatureGrammar, ".pcfg": PCFG}.get(path.suffix, CFG)
    return kind.fromstring(path.read_bytes().decode("utf8", "replace"))


def has_alphabetic_variants(chart):
    """NLTK doubles or loses a tree where edges differ only in their bound variables' names."""
    edges = sorted((edge for edge in chart if edge.is_complete()), key=lambda edge: edge.span())
    spans = (list(group) for _, group in itertools.groupby(edges, lambda edge: edge.span()))
    return any(a == b for group in spans for a, b in itertools.combinations(group, 2))


def by_nltk(grammar, words):
    """The trees, and whether their number can be trusted. None if NLTK has none, or too many."""
    parser = {FeatureGrammar: FeatureChartParser, PCFG: InsideChartParser, CFG: ChartParser}[
        type(grammar)
    ]
    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
    try:
        chart = parser(grammar).chart_parse(words) if isinstance(grammar, FeatureGrammar) else None
        trees = chart.parses(grammar.start()) if chart else parser(grammar).parse(words)
        trees = list(itertools.islice(trees, MOST_TREES + 1))
        return (
            (trees, not (chart and has_alphabetic_variants(chart)))
            if len(trees) <= MOST_TREES
            else None
        )
    except (TooLong, RecursionError, TimeoutError, TypeError, ValueError):
        return None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def by_gpsg(command, path, sentences, form):
    arguments = [
        command[0],
        "parse",
        path,
        "--format",
        form,
        "--max",
        str(MOST_TREES),
        *command[1:],
    ]
    text = "".join(" ".join(words) + "\n" for words in sentences)
    return subprocess.run(arguments, input=text, capture_output=True, encoding="utf8")


def roots(labels, trees, tally):
    """NLTK reads our labels back. Where it cannot, as with `(p & q)(a)`, texts are compared."""
    read = FeatStructReader(fdict_class=FeatDict).fromstring
    theirs = [tree.label().substitute_bindings({}) for tree in trees]
    try:
        for label in theirs:
            for name in [name for name in label if isinstance(label[name], logic.Expression)]:
                label[name] = logic.Expression.fromstring(str(label[name]))
    except logic.LogicalExpressionException:
        tally["with unreadable roots"] += 1
        return [sorted(map(expressions_in, texts)) for texts in (labels, map(repr, theirs))]
    return [sorted(repr(features(label)) for label in each) for each in (map(read, labels), theirs)]


def expressions_in(label):
    """Without the names of their variables."""
    return repr(
        [
            re.sub(r"@\w+|\b[A-Za-z]\d*\b", "_", text)
            for text in re.findall(r"=<(.*?)(?<!-)>", label)
        ]
    )


def compare(command, path, grammar, sentences, tally):
    """Yields a line for each difference."""
    done = by_gpsg(command, path, sentences, "json")
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    if len(answers) != len(sentences):
        yield f"gpsg exits with {done.returncode}: {done.stderr}"
        return
    brackets = iter(filter(None, by_gpsg(command, path, sentences, "bracket").stdout.splitlines()))
    for words, answer in zip(sentences, answers, strict=False):
        shapes = [shape(Tree.fromstring(next(brackets))) for _ in answer["trees"]]
        found = None if answer["count"] == "infinite" else by_nltk(grammar, words)
        if found is None:
            tally["skipped"] += 1
            continue
        trees, is_counted = found
        tally["sentences"] += 1
        tally["trees"] += len(trees)
        checks = [("count", answer["count"], str(len(trees)))]
        checks.append(
            ("shapes", sorted(map(repr, shapes)), sorted(repr(shape(tree)) for tree in trees))
        )
        if isinstance(grammar, FeatureGrammar):
            checks.append(
                ("roots", *roots([tree["label"] for tree in answer["trees"]], trees, tally))
            )
        if isinstance(grammar, PCFG):
            ours, theirs = (
                [tree["probability"] for tree in answer["trees"]],
                [tree.prob() for tree in trees],
            )
            checks.append(
                ("probabilities", [] if all(map(math.isclose, ours, theirs)) else ours, [])
            )
        if not is_counted:
            tally["compared by roots alone"] += 1
            checks = [
                (what, sorted(set(ours)), sorted(set(theirs))) for what, ours, theirs in checks[2:]
            ]
        for what, ours, theirs in checks:
            if ours != theirs:
                errors = answer["errors"] or ""
                yield f"{' '.join(words)}: {what}\n  gpsg: {ours} {errors}\n  NLTK: {theirs}"
                break


def sentences_of(grammar, rng, wanted, longest):
    """Drawn from the productions without their features, so that some have no analysis."""

    def name(symbol):
        return symbol.get(TYPE) if isinstance(symbol, FeatDict) else symbol

    productions = {}
    for production in grammar.productions():
        productions.setdefault(name(production.lhs()), []).append(production.rhs())
    found = set()
    for _ in range(wanted * 30):
        words, agenda = [], [grammar.start()]
        for _ in range(longest * 6):
            if not agenda:
                break
            symbol = agenda.pop()
            if not is_nonterminal(symbol):
                words.append(symbol)
            else:
                agenda += reversed(rng.choice(productions.get(name(symbol), [[symbol]])))
        if not agenda and 0 < len(words) <= longest and len(found) < wanted:
            found.add(tuple(words))
    return sorted(found)


# Random grammars. Each family gives the features of a mother and of its daughters.

NAMES = ["S", "A", "B", "C"]
EMPTY = "E"
ATOMS = [
    "a",
    "b",
    "'a'",
    '"b"',
    "1",
    "0",
    "01",
    "True",
    "False",
    "None",
    "'1'",
    "-2",
    r"'\x61'",
    "u'b'",
    "''",
    "'a b'",
]


def atomic(rng, names):
    def feature(name):
        choices = [f"+{name}", f"-{name}", f"{name}={rng.choice(ATOMS)}"] + [
            f"{name}=?{rng.choice('xy')}"
        ] * 4
        return rng.choice(choices)

    return [f"[{', '.join(map(feature, rng.sample('FGH', rng.randint(0, 2))))}]" for _ in names]


def nested(rng, names):
    def one(depth):
        kind = rng.randrange(9 if depth else 5)
        if kind < 5:
            # A variable for each depth, since a structure may not contain itself.
            return rng.choice(["a", "b", f"?x{depth}", f"?x{depth}", f"?y{depth}"])
        if kind == 5:
            return f"[{', '.join(one(depth - 1) for _ in range(rng.randint(1, 2)))}]"
        return rng.choice(["", "", "N", "M"]) + structure(depth - 1)

    def structure(depth):
        return (
            f"[{', '.join(f'{name}={one(depth)}' for name in rng.sample('FG', rng.randint(0, 2)))}]"
        )

    def category():
        text = f"[F=(1){structure(1)}, G->(1)]" if rng.random() < 0.1 else structure(2)
        return text + rng.choice([""] * 8 + ["/A", "/?g", "/?g"])

    return [category() for _ in names]


TYPES = {"S": "t", "A": ("e", "t"), "B": (("e", "t"), "t"), "C": ("e", ("e", "t")), EMPTY: "e"}
CONSTANTS = {
    "e": ["ann", "bob", "@x", "w"],
    "t": ["rain"],
    ("e", "t"): ["walk"],
    ("e", ("e", "t")): ["see"],
}
CONNECTIVES = ["&", "^", "and", "|", "or", "->", "implies", "<->", "iff"]


def expression(rng, wanted, depth, known):
    """One of the wanted type, unless precedence says otherwise. `known` has the names' types."""

    def sub(wanted, **bound):
        return expression(rng, wanted, depth - 1, {**known, **bound})

    names = [name for name in known if known[name] == wanted] * 4 + CONSTANTS.get(wanted, [])
    if names and (wanted == "e" or depth <= 0 or rng.random() < 0.1):
        return rng.choice(names)
    if wanted != "t":
        name = rng.choice(["x", "y", "e"] if wanted[0] == "e" else ["P", "Q1"])
        return f"\\{name}.({sub(wanted[1], **{name: wanted[0]})})"
    functions = [(name, kind) for name, kind in known.items() if isinstance(kind, tuple)]
    choice = rng.randrange(9)
    if choice < 4:
        function, kind = rng.choice(functions * 3 + [(f"({sub(TYPES['C'])})", TYPES["C"])])
        arguments = [sub(kind[0])] + ([sub("e")] if kind[1] != "t" else [])
        return f"{function}({rng.choice([',', ')(']).join(arguments)})"
    if choice == 4:
        name = rng.choice("xye")
        quantifier = rng.choice(["all", "forall", "exists", "exist", "some", "iota"])
        return f"{quantifier} {name}.{sub('t', **{name: 'e'})}"
    if choice == 5:
        return rng.choice(["-", "!", "not "]) + sub("t")
    if choice == 6:
        return f"{sub('e')} {rng.choice(['=', '==', '!='])} {sub('e')}"
    return rng.choice(["{}", "({})"]).format(f"{sub('t')} {rng.choice(CONNECTIVES)} {sub('t')}")


def meaning(rng, name, holes):
    while True:
        text = expression(rng, TYPES[name], rng.randint(2, 5), holes)
        try:
            logic.Expression.fromstring(text)
            return f"<{text}>"
        except logic.LogicalExpressionException:
            pass


def compositional(make):
    def family(rng, names):
        holes = {f"?{letter}": TYPES[name] for letter, name in zip("pqrs", names[1:], strict=False)}
        mother = f"[SEM={make(rng, names[0], holes)}, N={rng.choice(['?n', 'sg', 'pl'])}]"
        return [mother] + [f"[SEM={hole}]" for hole in holes]

    return family


def collection(rng, name, holes, depth=2):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([*holes] * 4 + ["a", "'b'", "2", "''", "<ann>", r"<\x.see(x)>"])
    items = [collection(rng, name, holes, depth - 1) for _ in range(rng.randint(0, 3))]
    text = rng.choice([", ", "+", " + "]).join(items) or rng.choice(["", "/"])
    return rng.choice([f"({text})", f"({text})", f"{{{text}}}"])


def matched(rng, names):
    """Daughters ask for compounds, which only equal ones satisfy."""
    values = [
        "(a, b)",
        "(a + b)",
        "((a) + (b))",
        "(b, a)",
        "{a, b}",
        "{b + {a, b}}",
        "{/}",
        "()",
        "[a, b]",
        "[?x, b]",
    ]
    values += [r"<\x.see(x)>", r"<\y.see(y)>", "<see>", "see", "[G=a]", "[]", "{1}", "{True}"] + [
        "?v"
    ] * 12
    return [f"[F={rng.choice(values)}]" if rng.random() < 0.7 else "" for _ in names]


FAMILIES = {
    "plain": None,
    "probabilistic": None,
    "atomic": atomic,
    "nested": nested,
    "logic": compositional(meaning),
    "collections": compositional(collection),
    "matched": matched,
}


def random_grammar(rng, family):
    lines = ["% start S"]
    for rank, mother in enumerate([*NAMES, EMPTY]):
        # No chain of productions leads back to a name over the same words.
        lower = NAMES[rank + 1 :]
        sides = [[f"'{rng.choice('uvw')}'"] for _ in range(rng.randint(1, 2))]
        for _ in range(rng.randint(1, 3)):
            side = rng.choices(NAMES + ["'u'"], k=rng.randint(2, 3))
            sides.append(rng.choice([side, side, [rng.choice(lower)]]) if lower else side)
        if family == "probabilistic":
            sides = sorted(set(map(tuple, sides)))
        elif mother == EMPTY:
            sides = [[]] * rng.randint(1, 2)
        elif rng.random() < 0.3:
            sides[-1].insert(rng.randint(0, len(sides[-1])), EMPTY)
        weights = [rng.randint(1, 9) for _ in sides]
        for side, weight in zip(sides, weights, strict=False):
            names = [symbol for symbol in [mother, *side] if symbol.isalpha()]
            parts = iter(FAMILIES[family](rng, names) if FAMILIES[family] else [""] * len(names))
            symbols = [
                symbol + (next(parts) if symbol.isalpha() else "") for symbol in [mother, *side]
            ]
            probability = f" [{weight / sum(weights):.6f}]" if family == "probabilistic" else ""
            lines.append(f"{symbols[0]} -> {' '.join(symbols[1:])}{probability}")
    # To NLTK, productions that differ only in their variables' names are not the same.
    return "\n".join({re.sub(r"\?[xy]", "?", line): line for line in lines}.values()) + "\n"


def main():
    cut = [*sys.argv, "--"].index("--")
    arguments, flags = sys.argv[1:cut], sys.argv[cut + 1 :]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("gpsg")
    parser.add_argument("--file", type=pathlib.Path, nargs="+", default=[])
    parser.add_argument("--family", choices=FAMILIES, nargs="+", default=list(FAMILIES))
    parser.add_argument("--grammars", type=int, default=50, help="of each family")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    command, failed = [options.gpsg, *flags], False
    with tempfile.TemporaryDirectory() as folder:
        for source in options.file or options.family:
            tally = dict.fromkeys(
                [
                    "sentences",
                    "trees",
                    "skipped",
                    "compared by roots alone",
                    "with unreadable roots",
                    "differences",
                ],
                0,
            )
            for seed in range(
                options.seed, options.seed + (1 if options.file else options.grammars)
            ):
                rng, path = random.Random(seed), source
                if not options.file:
                    suffix = {"plain": "cfg", "probabilistic": "pcfg"}.get(source, "fcfg")
                    path = pathlib.Path(folder, f"random.{suffix}")
                    path.write_text(random_grammar(rng, source), "utf8")
                grammar = load(path)
                sentences = sentences_of(grammar, rng, *((200, 12) if options.file else (8, 4)))
                differences = list(compare(command, path, grammar, sentences, tally))
                tally["differences"] += len(differences)
                if differences:
                    print(
                        f"{source}, seed {seed}",
                        "" if options.file else path.read_text("utf8"),
                        sep="\n",
                        end="",
                    )
                    print(min(differences, key=len), end="\n\n")
            print(
                f"{source}:",
                ", ".join(f"{number} {what}" for what, number in tally.items()),
                flush=True,
            )
            failed |= tally["differences"] > 0 or tally["trees"] == 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
