"""A grammar's parser, with its settings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from . import _batch, _native
from .errors import Error, Place
from .forest import Explanation, Forest

Engine = Literal["datalog", "procedural"]


@dataclass(frozen=True)
class Entry:
    """One reading of a word."""

    word: str
    stem: str
    category: str
    place: Place = field(repr=False)


class _HasGrammar(Protocol):
    _grammar: _native.Grammar


class Parser:
    """Parses with settings that `Grammar.parse` does not have.

    It gets faster as it goes, so keep it. Threads can share it, and it can be pickled.
    """

    def __init__(
        self,
        grammar: _HasGrammar,
        engine: Engine = "datalog",
        ignore_case: bool = False,
        start: str | None = None,
        guess: bool = False,
        partial: bool = False,
    ) -> None:
        """Both engines find the same analyses. `start` is a category in the grammar's notation.

        With `guess`, an unknown word gets the open classes that its ending allows. With `partial`,
        a forest with no analysis has the fewest constituents that cover its sentence.
        """
        self._arguments = (grammar, engine, ignore_case, start, guess, partial)
        self._parser = _native.Parser(grammar._grammar, engine, ignore_case, start, guess, partial)

    def parse(self, sentence: str | Sequence[str]) -> Forest:
        """All analyses of a text, or of a list of tokens. With an unknown word there are none."""
        if isinstance(sentence, str):
            return Forest(self._parser.parse(sentence))
        return Forest(self._parser.parse_tokens(sentence))

    def parse_tagged(self, words: Sequence[tuple[str, str]]) -> Forest:
        """All analyses of words with their tags, as `nltk.pos_tag` gives them."""
        return Forest(self._parser.parse_tagged(words))

    def readings(self, word: str) -> list[Entry]:
        """Each way to take one written word."""
        return [Entry(*fields) for fields in self._parser.look_up(word)[0]]

    def forms(self, stem: str) -> list[Entry]:
        """The table of a stem."""
        return [Entry(*fields) for fields in self._parser.look_up(stem)[1]]

    def parse_all(
        self, sentences: Iterable[str], *, jobs: int | None = None
    ) -> list[Forest | Error]:
        """The forest of each sentence, found on all cores or on `jobs` threads.

        Where a sentence reaches a limit, its `Error` stands in the list, and the rest go on.
        """
        return _batch.wrapped(self._parser.parse_all(_batch.listed(sentences), jobs), Forest)

    def explain(self, sentence: str, *, effort: int = 1) -> Explanation:
        """The nearest miss of a sentence that fails, or else where its analyses differ.

        `effort` multiplies the work that the search for near misses may do.
        """
        return Explanation(self._parser.explain(sentence, effort))

    def __reduce__(self) -> tuple[Any, ...]:
        return Parser, self._arguments
