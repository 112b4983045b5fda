"""What went wrong, where, and how to mend it."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Place:
    """A stretch of a file. Lines and columns count from 1, and the end is just after it."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Diagnostic:
    """One problem. `str` shows its line, its cause and a mend, as the command does."""

    severity: Literal["error", "warning"]
    message: str
    labels: list[tuple[Place, str]] = field(repr=False)
    """Each place with the words under it. The first is where the problem is."""
    notes: list[str] = field(repr=False)
    helps: list[str] = field(repr=False)
    text: str = field(repr=False)

    @property
    def place(self) -> Place | None:
        """Where the problem is, if it has a place."""
        return self.labels[0][0] if self.labels else None

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """One or more problems that stopped the work. A sentence with no analysis is not one."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    @property
    def place(self) -> Place | None:
        """Where the first problem is, if it has a place."""
        return self.diagnostics[0].place if self.diagnostics else None

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class InvalidError(Error, ValueError):
    """The input is malformed, or is refused."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class LimitError(Error):
    """One of the `Limits` was reached. The message names it."""
