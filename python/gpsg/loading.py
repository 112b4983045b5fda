"""What grammars, rewrite systems and programs share: how they are loaded, and pickled."""

import functools
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from . import _native

FilePath = str | os.PathLike[str]
Files = Mapping[str, str | bytes]
Self = TypeVar("Self", bound="Loaded")


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on input and work. Reaching one raises `LimitError`, and never shortens an answer.

    `None` is the default, which `gpsg parse --help` shows. There is no timeout by default.
    """

    timeout: float | None = None
    """Seconds for one sentence or term, or for one more item of a listing."""
    file_size: int | None = None
    nesting: int | None = None
    sentence_length: int | None = None
    category_size: int | None = None
    chart_size: int | None = None
    derived_rules: int | None = None
    rewrite_size: int | None = None
    steps: int | None = None


def loader(
    files: Files | None = None, limits: Limits | None = None, encoding: str | None = None
) -> _native.Loader:
    """A loader of these files alone or, if there are none, of the disk."""
    contents = {
        name: content.encode() if isinstance(content, str) else content
        for name, content in (files or {}).items()
    }
    return _native.Loader(contents, files is None, limits or Limits(), encoding)


class Loaded:
    """Something that is read from files. Threads can share it, and it can be pickled."""

    _text_name: ClassVar[str]

    def __init__(
        self,
        name: FilePath,
        *,
        files: Files | None = None,
        limits: Limits | None = None,
        encoding: str | None = None,
    ) -> None:
        """Loads a file, with all that it names. A bare name that is no file is a bundled one.

        With `files`, a mapping from paths to texts, nothing is read from the disk.
        `encoding` is for files that are neither UTF-8 nor UTF-16. Without it, theirs is guessed,
        and a `UnicodeWarning` says where a word depends on the guess.
        """
        self._name = os.fspath(name)
        self._settings = (limits, encoding)
        self._loader = loader(files, limits, encoding)
        self._load()

    def _load(self) -> None:
        raise NotImplementedError

    @classmethod
    def from_text(cls: type[Self], text: str, *, limits: Limits | None = None) -> Self:
        """Reads a text. It can include what is bundled, and nothing from the disk."""
        return cls(cls._text_name, files={cls._text_name: text}, limits=limits)

    def __reduce__(self) -> tuple[Callable[..., "Loaded"], tuple[Any, ...]]:
        # The files travel with it, since the other machine need not have them.
        return _restore, (type(self), self._name, tuple(self._loader.files_read()), *self._settings)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._name!r})"


# A cluster sends the same grammar with every task. Each worker should load it once.
@functools.lru_cache(maxsize=8)
def _restore(
    kind: type[Loaded],
    name: str,
    files: tuple[tuple[str, bytes], ...],
    limits: Limits | None,
    encoding: str | None,
) -> Loaded:
    return kind(name, files=dict(files), limits=limits, encoding=encoding)
