"""All analyses of a sentence, and why there are none."""

import html
from collections.abc import Iterator, Sequence
from typing import Literal

from . import _native, _notebook
from .errors import Diagnostic
from .tree import Tree

_TREES_IN_A_NOTEBOOK = 3


class Forest:
    """All analyses of a sentence, packed. It is true if there is one.

    Iterating builds each `Tree` when it is asked for, in the same order on every run, and with a
    probabilistic grammar the likeliest first. Of infinitely many, those without a cycle come.
    """

    def __init__(self, forest: _native.Forest) -> None:
        self._forest = forest

    @property
    def sentence(self) -> str:
        """The sentence, with single spaces between its words."""
        return self._forest.sentence()

    @property
    def count(self) -> int | float:
        """The exact number of analyses as an `int`, or `math.inf`. No tree is built for it."""
        return self._forest.count()

    @property
    def probability(self) -> float | None:
        """The sum over all analyses, if the grammar has probabilities."""
        return self._forest.probability()

    @property
    def unknown_words(self) -> list[str]:
        """The words that the grammar does not have."""
        return self._forest.unknown_words()

    @property
    def guessed_words(self) -> list[str]:
        """The unknown words whose classes a `Parser` with `guess` has guessed."""
        return self._forest.guessed_words()

    @property
    def partial(self) -> list[tuple[str, Tree | None]] | None:
        """From a `Parser` with `partial`: the text of each piece, and its tree if it has one."""
        pieces = self._forest.partial()
        if pieces is None:
            return None
        return [(text, None if tree is None else Tree(tree)) for text, tree in pieces]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """An error for each word that cannot be read, with the nearest known words."""
        return self._forest.diagnostics()

    def first(self) -> Tree | None:
        """The first tree, if there is one."""
        return next(iter(self), None)

    def draw(
        self,
        format: Literal["svg", "latex", "html"] = "svg",
        *,
        max: int = 10,
        features: Sequence[str] | None = None,
    ) -> str:
        """The text of a file with the first `max` trees, and only these `features` if given."""
        return self._forest.draw(format, max, features)

    def to_json(self, max: int = 10) -> str:
        """The forest as `gpsg parse --format json` gives it."""
        return self._forest.to_json(max)

    def _repr_html_(self) -> str:
        heading = f"<p>{html.escape(self._forest.summary())}</p>"
        if not self:
            return heading + "".join(_notebook.preformatted(str(it)) for it in self.diagnostics)
        return heading + _notebook.scrolling(self.draw(max=_TREES_IN_A_NOTEBOOK))

    def __iter__(self) -> Iterator[Tree]:
        return map(Tree, self._forest.trees())

    def __bool__(self) -> bool:
        return self.count > 0

    def __repr__(self) -> str:
        return f"<Forest of {self._forest.summary()}>"


class Explanation:
    """Why a sentence parses, or why not. `str` is what `gpsg explain` prints."""

    def __init__(self, explanation: _native.Explanation) -> None:
        self._explanation = explanation
        self.forest = Forest(explanation.forest())

    @property
    def accepted(self) -> bool:
        """Whether the sentence has an analysis."""
        return bool(self.forest)

    @property
    def causes(self) -> list[Diagnostic]:
        """What is wrong with the nearest miss, or the words that cannot be read."""
        return self._explanation.causes()

    def to_json(self) -> str:
        """The explanation as `gpsg explain --format json` gives it."""
        return self._explanation.to_json()

    def _repr_html_(self) -> str:
        picture = _notebook.scrolling(self.forest.draw(max=1)) if self.accepted else ""
        return _notebook.preformatted(str(self)) + picture

    def __str__(self) -> str:
        return str(self._explanation).rstrip("\n")

    def __repr__(self) -> str:
        verdict = "accepts" if self.accepted else "rejects"
        return f"<Explanation that {verdict} {self.forest.sentence!r}>"
