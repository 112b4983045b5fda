"""Sentences from an NLTK grammar."""

import graphlib
import itertools
from collections.abc import Iterator
from typing import Any

from nltk.grammar import FeatureGrammar, Nonterminal
from nltk.parse.generate import generate as walk

from ..grammar import Grammar
from .encoding import Encoding


def generate(
    grammar: Any, start: Any = None, depth: int | None = None, n: int | None = None
) -> Iterator[list[Any]]:
    """The sentences of a grammar, each as a list of tokens, and at most `n` of them.

    With a `depth`, or for a CFG without recursion, they come in NLTK's order. Otherwise NLTK's walk
    need not end, and here each sentence comes once, the shortest first. Unlike NLTK, this obeys
    the features of a `FeatureGrammar`.
    """
    has_features = isinstance(grammar, FeatureGrammar)
    if not has_features and (depth is not None or not _is_recursive(grammar)):
        return itertools.islice(walk(grammar, start, depth), n)
    encoding = Encoding(grammar, features=has_features, start=start or None)
    loaded = Grammar(encoding.file_name, files={encoding.file_name: encoding.text})
    if depth is None:
        words = encoding.words.objects
        sentences = ([words[code] for code in text.split()] for text in loaded.generate())
    else:
        sentences = (
            it for it in walk(grammar, start, depth) if loaded.parse(encoding.sentence(it))
        )
    return itertools.islice(sentences, n)


def _is_recursive(grammar: Any) -> bool:
    order: graphlib.TopologicalSorter[Any] = graphlib.TopologicalSorter()
    for production in grammar.productions():
        order.add(production.lhs(), *(it for it in production.rhs() if isinstance(it, Nonterminal)))
    try:
        order.prepare()
    except graphlib.CycleError:
        return True
    return False
