"""Terms: the trees that rewriting works on."""

from typing import Any

from . import _native
from .loading import loader


class Term:
    """A node `level:name[feature=value](children)`, or a quoted word. Terms compare by value."""

    def __init__(self, text: "str | Term | _native.Term") -> None:
        """Reads what `str` writes."""
        if isinstance(text, Term):
            text = text._term
        self._term: _native.Term = text if isinstance(text, _native.Term) else loader({}).term(text)

    @property
    def level(self) -> str | None:
        """The level of a node. A word has none."""
        return self._term.level()

    @property
    def name(self) -> str:
        """The name of a node, or the word itself."""
        return self._term.name()

    @property
    def features(self) -> dict[str, str]:
        """The features of a node, by name."""
        return dict(self._term.features())

    @property
    def children(self) -> list["Term"]:
        """The terms below this one, from left to right."""
        return [Term(child) for child in self._term.children()]

    def _repr_svg_(self) -> str:
        return self._term.to_svg()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._term == other._term

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (str(self),)

    def __str__(self) -> str:
        return str(self._term)

    def __repr__(self) -> str:
        return f"Term({str(self)!r})"
