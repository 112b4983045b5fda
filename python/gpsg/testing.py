"""Regression tests for grammars and programs: suites and snapshots."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from . import _batch, _native
from .errors import Error
from .forest import Forest
from .grammar import Grammar
from .loading import FilePath, Files, loader
from .program import Program

Result = TypeVar("Result")


@dataclass(frozen=True)
class Case:
    """One line of a suite."""

    line: int
    sentence: str
    count: int | float | None
    """How many analyses it should have. `None` is at least one."""

    def is_met_by(self, forest: Forest) -> bool:
        """Whether the forest has as many analyses as it should."""
        return bool(forest) if self.count is None else forest.count == self.count


@dataclass(frozen=True)
class SuiteReport:
    """How a grammar did on a suite. It is true if every case passed."""

    passed: list[Case] = field(repr=False)
    failed: list[tuple[Case, Forest | Error]]

    def __bool__(self) -> bool:
        return not self.failed

    def __str__(self) -> str:
        lines = []
        for case, found in self.failed:
            expected = "at least 1" if case.count is None else case.count
            outcome = (
                found.diagnostics[0].message if isinstance(found, Error) else f"found {found.count}"
            )
            lines.append(f"line {case.line}: expected {expected}, {outcome}: {case.sentence}")
        return "\n".join([*lines, f"{len(self.passed)} passed, {len(self.failed)} failed"])


class Suite:
    """Sentences with their numbers of analyses: lines `N: sentence`, `*sentence`, `sentence`."""

    def __init__(
        self, name: FilePath, *, files: Files | None = None, encoding: str | None = None
    ) -> None:
        """Loads a file, or a bundled suite by the name of its grammar."""
        self.cases = [
            Case(*fields) for fields in loader(files, None, encoding).suite(os.fspath(name))
        ]

    @classmethod
    def from_text(cls, text: str) -> "Suite":
        """Reads a text."""
        return cls("<suite>.suite", files={"<suite>.suite": text})

    def test(self, grammar: Grammar, *, jobs: int | None = None) -> SuiteReport:
        """Parses every case, on all cores or on `jobs` threads."""
        report = SuiteReport([], [])
        forests = grammar.parse_all([case.sentence for case in self.cases], jobs=jobs)
        for case, found in zip(self.cases, forests, strict=True):
            if isinstance(found, Forest) and case.is_met_by(found):
                report.passed.append(case)
            else:
                report.failed.append((case, found))
        return report


@dataclass(frozen=True)
class Changes:
    """How results differ from a snapshot. It is true if they do. `str` is a diff."""

    sentences: dict[str, str]
    """For each that differs: "gained", "lost", "changed", "new" or "removed"."""
    report: str = field(repr=False)

    def __bool__(self) -> bool:
        return bool(self.sentences)

    def __str__(self) -> str:
        return self.report.rstrip("\n")


def snapshot(
    subject: Grammar | Program,
    sentences: Suite | Iterable[str],
    path: FilePath,
    *,
    accept: bool = False,
    max: int = 100,
) -> Changes:
    """Compares the results of the sentences with those in a snapshot file, as `gpsg snapshot` does.

    If there is no such file, it is recorded and nothing has changed. With `accept`, changes are
    recorded too. Of a sentence with more than `max` results, only their number counts.
    """
    texts = (
        [case.sentence for case in sentences.cases]
        if isinstance(sentences, Suite)
        else _batch.listed(sentences)
    )
    file = os.fspath(path)
    old = loader().snapshot(file) if os.path.exists(file) else None
    if isinstance(subject, Grammar):
        forests = _all_answered(texts, subject.parse_all(texts))
        new = _native.Snapshot.of_forests([(text, it._forest) for text, it in forests], max)
    else:
        runs = _all_answered(texts, subject.run_all(texts))
        new = _native.Snapshot.of_translations([(text, it._translation) for text, it in runs], max)
    changed, report = (new if old is None else old).changes_to(new)
    if old is None or (accept and changed):
        new.write(file, old)
    return Changes({sentence: kind for kind, sentence in changed}, report)


def _all_answered(texts: list[str], results: Sequence[Result | Error]) -> list[tuple[str, Result]]:
    """A snapshot with a sentence missing would look like a change, so any error is raised."""
    pairs = []
    for text, result in zip(texts, results, strict=True):
        if isinstance(result, Error):
            raise result
        pairs.append((text, result))
    return pairs
