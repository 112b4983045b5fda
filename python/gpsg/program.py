"""Programs: pipelines that parse, rewrite and generate."""

import html
from collections.abc import Iterable
from dataclasses import dataclass, field

from . import _batch, _native, _notebook
from .errors import Diagnostic, Error
from .loading import Loaded
from .term import Term


@dataclass(frozen=True)
class Item:
    """One result of a stage."""

    text: str
    term: Term | None = field(repr=False)
    """The term, if the stage parses or rewrites."""
    origin: int
    """The index of the item on the level before that it comes from."""
    rules: list[str] = field(repr=False)
    """Those of one derivation. Only a run with `trace=True` finds them."""


class Translation:
    """What a program made of one input. It is true if there is a result. `str` shows each level."""

    def __init__(self, translation: _native.Translation) -> None:
        self._translation = translation

    @property
    def input(self) -> str:
        """What was given to the program."""
        return self._translation.input()

    @property
    def results(self) -> list[str]:
        """The items of the last stage, the most neutral first."""
        return self._translation.results()

    @property
    def failed_stage(self) -> str | None:
        """The stage that gave nothing, if one did."""
        return self._translation.failed_stage()

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Why that stage gave nothing."""
        return self._translation.diagnostics()

    @property
    def levels(self) -> dict[str, list[Item]]:
        """The items of each stage that ran, by its name."""
        return {
            stage: [
                Item(text, None if term is None else Term(term), origin, rules)
                for text, term, origin, rules in items
            ]
            for stage, items in self._translation.levels()
        }

    def to_html(self, max: int = 10) -> str:
        """A page with the first `max` items of each level side by side."""
        return self._translation.to_html(max)

    def _repr_html_(self) -> str:
        results = "".join(f"<li>{html.escape(result)}</li>" for result in self.results)
        problems = "".join(_notebook.preformatted(str(it)) for it in self.diagnostics)
        return f"<p>{html.escape(self.input)}</p><ol>{results}</ol>{problems}"

    def __bool__(self) -> bool:
        return self.failed_stage is None

    def __str__(self) -> str:
        return str(self._translation).rstrip("\n")

    def __repr__(self) -> str:
        return f"<Translation of {self.input!r}: {self.results!r}>"


class Program(Loaded):
    """A pipeline, such as a translator: `Program("de-en")` or `Program("my.toml")`."""

    _text_name = "<program>.toml"

    def _load(self) -> None:
        self._program = self._loader.program(self._name)
        self._runners: dict[tuple[str | None, bool, int | None], _native.Runner] = {}
        self.description = self._program.description()
        self.stages = self._program.stages()

    def _runner(self, until: str | None, trace: bool, max: int | None) -> _native.Runner:
        # A runner gets faster as it goes, so each is kept.
        if (until, trace, max) not in self._runners:
            self._runners[until, trace, max] = _native.Runner(self._program, until, trace, max)
        return self._runners[until, trace, max]

    def run(
        self, input: str, *, max: int | None = None, until: str | None = None, trace: bool = False
    ) -> Translation:
        """Runs the stages, up to `until`, on a sentence or on the text of a term.

        A stage that gives nothing is no error: the `Translation` says why. With `trace`, it also
        has the rules that lead to each item. With `max`, only the work for the first `max` results
        is done, which is far less.
        """
        return Translation(self._runner(until, trace, max).run(input))

    def run_all(
        self,
        inputs: Iterable[str],
        *,
        max: int | None = None,
        until: str | None = None,
        jobs: int | None = None,
    ) -> list[Translation | Error]:
        """The translation of each input, found on all cores or on `jobs` threads.

        Where an input is unusable or reaches a limit, its `Error` stands in the list.
        """
        results = self._runner(until, False, max).run_all(_batch.listed(inputs), jobs)
        return _batch.wrapped(results, Translation)

    def warnings(self) -> list[Diagnostic]:
        """What is allowed but unlikely to be meant, where two stages meet."""
        return self._program.warnings()
