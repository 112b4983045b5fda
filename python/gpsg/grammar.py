"""Grammars, in the `.gpsg` notation or in one of NLTK's."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from . import _native
from .errors import Diagnostic, Error, InvalidError, Place
from .forest import Explanation, Forest
from .loading import Loaded
from .parser import Entry, Parser
from .term import Term


@dataclass(frozen=True)
class Statement:
    """A rule or a metarule."""

    name: str | None
    text: str
    place: Place = field(repr=False)
    metarules: list[str]
    """Those that lead from the basic rule to a derived one."""


@dataclass(frozen=True)
class Declaration:
    """A feature with its declared values, or the name of a category."""

    name: str
    values: list[str]
    place: Place = field(repr=False)


@dataclass(frozen=True)
class Comparison:
    """Whether the two engines found the same analyses. `str` is what `gpsg compare` prints."""

    agree: bool
    report: str = field(repr=False)

    def __str__(self) -> str:
        return self.report.rstrip("\n")


class Grammar(Loaded):
    """A grammar: `Grammar("my.fcfg")`, `Grammar("german")` or `Grammar.from_text(text)`.

    The content of a file decides its notation. One with errors raises `InvalidError`.
    """

    _text_name = "<grammar>"

    def _load(self) -> None:
        self._grammar = self._loader.grammar(self._name)

    @cached_property
    def _parser(self) -> Parser:
        return Parser(self)

    @cached_property
    def _realiser(self) -> _native.Generator:
        return _native.Generator(self._grammar, None, None)

    def parse(self, sentence: str | Sequence[str]) -> Forest:
        """All analyses of a text, or of a list of tokens. `Parser` has more settings."""
        return self._parser.parse(sentence)

    def parse_all(
        self, sentences: Iterable[str], *, jobs: int | None = None
    ) -> list[Forest | Error]:
        """The forest of each sentence, found on all cores. See `Parser.parse_all`."""
        return self._parser.parse_all(sentences, jobs=jobs)

    def explain(self, sentence: str, *, effort: int = 1) -> Explanation:
        """Why a sentence parses, or why not. See `Parser.explain`."""
        return self._parser.explain(sentence, effort=effort)

    def compare(self, sentence: str) -> Comparison:
        """Parses with both engines, and compares their analyses without listing them."""
        return Comparison(*self._grammar.compare(sentence))

    def generate(self, *, start: str | None = None, max_words: int | None = None) -> Iterator[str]:
        """Every sentence once, the shortest first. Each is made when it is asked for."""
        return _native.Generator(self._grammar, start, max_words).sentences(None)

    def sample(
        self, seed: int = 0, *, start: str | None = None, max_words: int | None = None
    ) -> Iterator[str]:
        """Random sentences without end, the same for the same seed."""
        return _native.Generator(self._grammar, start, max_words).sentences(seed)

    def realise(self, term: Term | str) -> list[str]:
        """The sentences that have a tree of the term's shape, in every order and form.

        If there is none, `InvalidError` names the lowest node that cannot be built.
        """
        sentences, objections = self._realiser.realise(Term(term)._term)
        if objections:
            raise InvalidError(objections)
        return sentences

    def warnings(self) -> list[Diagnostic]:
        """What is allowed but unlikely to be meant, as `gpsg check` finds it."""
        return self._grammar.warnings()

    def termination_report(self) -> str:
        """The proof that the metarules end."""
        return self._grammar.termination_report()

    def rules(self) -> list[Statement]:
        """The basic rules, with their optional daughters expanded."""
        return [Statement(*fields) for fields in self._grammar.rules()]

    def metarules(self) -> list[Statement]:
        """The metarules, as they are written."""
        return [Statement(*fields) for fields in self._grammar.metarules()]

    def derived_rules(self, max_words: int = 2) -> list[Statement]:
        """What the metarules derive: if that has no end, for sentences of up to `max_words`."""
        return [Statement(*fields) for fields in self._grammar.derived_rules(max_words)]

    def unused(self, forests: Iterable[Forest]) -> list[Statement]:
        """The rules and metarules that no analysis in these forests uses."""
        unused = self._grammar.unused([forest._forest for forest in forests])
        return [Statement(*fields) for fields in unused]

    def entries(self) -> list[Entry]:
        """Every reading of every word."""
        return [Entry(*fields) for fields in self._grammar.entries()]

    def features(self) -> list[Declaration]:
        """The features, with their values."""
        return [Declaration(*fields) for fields in self._grammar.features()]

    def categories(self) -> list[Declaration]:
        """The names of the categories."""
        return [Declaration(*fields) for fields in self._grammar.categories()]

    def relations(self, max_words: int = 4) -> str:
        """The grammar as Datalog facts, and the parser as Datalog rules."""
        return self._grammar.relations(max_words)
