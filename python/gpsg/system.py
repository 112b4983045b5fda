"""Rewrite systems, and the results of rewriting a term."""

from collections.abc import Iterator
from dataclasses import dataclass

from . import _native
from .errors import Diagnostic
from .loading import Loaded
from .term import Term


@dataclass(frozen=True)
class Step:
    """One step of a derivation: a rule, the children that lead to its place, and the new term."""

    rule: str
    path: list[int]
    term: Term


class Results:
    """Every result of rewriting a term, packed. Iterating makes each `Term` on demand."""

    def __init__(self, results: _native.Results) -> None:
        self._results = results

    @property
    def count(self) -> int | float:
        """The exact number of results. None is listed for it."""
        return self._results.count()

    @property
    def why_none(self) -> Diagnostic | None:
        """If there is no result: the node that got stuck."""
        return next(iter(self._results.why_none()), None)

    def derivation(self, result: Term | str) -> list[Step]:
        """One derivation of a result, step by step."""
        steps = self._results.derivation(Term(result)._term)
        return [Step(rule, path, Term(term)) for rule, path, term in steps]

    def __iter__(self) -> Iterator[Term]:
        return map(Term, self._results.terms())

    def __bool__(self) -> bool:
        return self.count > 0


class System(Loaded):
    """A terminating rewrite system: `System("my.trs")` or `System.from_text(text)`."""

    _text_name = "<system>.trs"

    def _load(self) -> None:
        self._system = self._loader.system(self._name)
        self.source_level, self.target_level = self._system.levels()

    def rewrite(self, term: Term | str) -> Results:
        """All terms without a source node that the rules can reach. Having none is no error."""
        given = term._term if isinstance(term, Term) else self._loader.term(term)
        return Results(self._system.rewrite(given))

    def warnings(self) -> list[Diagnostic]:
        """What is allowed, but unlikely to be meant."""
        return self._system.warnings()

    def report(self) -> str:
        """The termination proof, the application order, the defaults and the alternatives."""
        return self._system.report()
