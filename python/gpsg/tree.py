"""One analysis, its nodes and their feature values."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from . import _native
from .errors import Place
from .term import Term


class Expression(str):
    """A logic expression, in the notation that `nltk.sem.Expression.fromstring` reads."""


@dataclass(frozen=True)
class Category:
    """A category that is the value of a feature, such as the phrase that a gap stands for."""

    name: str | None
    features: dict[str, Any]


def _value(given: Any) -> Any:
    match given:
        case ("expression", text):
            return Expression(text)
        case ("category", name, features):
            return Category(name, _features(features))
        case ("open", _):
            return None
        case ("list", items):
            return [_value(item) for item in items]
        case (_, items):
            return tuple(_value(item) for item in items)
    return given


def _features(given: dict[str, Any]) -> dict[str, Any]:
    return {name: _value(value) for name, value in given.items()}


@dataclass(frozen=True, eq=False)
class Node:
    """A node of a `Tree`. `node["NUM"]` is short for `node.features["NUM"]`."""

    label: str
    """The category as the grammar would write it, such as `NP[nom, sg]`."""
    name: str = field(repr=False)
    """The category's name. It is empty for a word that stands in a rule."""
    features: dict[str, Any] = field(repr=False)
    """Each specified feature: a `str`, a `Category`, an `Expression`, or a tuple or list."""
    word: str | None
    stem: str | None = field(repr=False)
    rule: str | None = field(repr=False)
    """The name of the basic rule that built the node, or its line."""
    metarules: list[str] = field(repr=False)
    span: tuple[int, int] = field(repr=False)
    """The leaves that it covers, as the bounds of a slice."""
    place: Place | None = field(repr=False)
    """Where its rule or its entry is written."""
    children: list["Node"] = field(repr=False)

    def __getitem__(self, feature: str) -> Any:
        return self.features[feature]


class Tree:
    """One analysis of a sentence. `str` draws it, one node a line, and a notebook as a picture."""

    def __init__(self, tree: _native.Tree) -> None:
        self._tree = tree

    @cached_property
    def nodes(self) -> list[Node]:
        """Every node, each before its children, from left to right."""
        nodes: list[Node] = []
        # Backwards, a node's children are the last ones that still lack a mother.
        motherless: list[Node] = []
        for fields in reversed(self._tree.nodes()):
            fields["children"] = [motherless.pop() for _ in range(fields["children"])]
            fields["features"] = _features(fields["features"])
            nodes.append(Node(**fields))
            motherless.append(nodes[-1])
        return nodes[::-1]

    @property
    def root(self) -> Node:
        """The topmost node."""
        return self.nodes[0]

    @property
    def probability(self) -> float | None:
        """The product of its productions' probabilities, if the grammar gives any."""
        return self._tree.probability()

    def to_brackets(self) -> str:
        """One line of labelled brackets, which `nltk.Tree.fromstring` reads."""
        return self._tree.to_brackets()

    def to_json(self) -> str:
        """The tree as `gpsg parse --format json` gives it."""
        return self._tree.to_json()

    def to_svg(self) -> str:
        """The tree as a picture."""
        return self._tree.to_svg()

    def to_term(self, level: str) -> Term:
        """The tree as a program hands it to a rewrite system, with stems for words."""
        return Term(self._tree.to_term(level))

    _repr_svg_ = to_svg

    def __str__(self) -> str:
        return str(self._tree).rstrip("\n")

    def __repr__(self) -> str:
        return f"<Tree {self.to_brackets()}>"
