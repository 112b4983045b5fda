"""What the calls on many sentences share."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from .errors import Error

Native = TypeVar("Native")
Result = TypeVar("Result")


def listed(sentences: Iterable[str]) -> list[str]:
    if isinstance(sentences, str):
        raise TypeError("expected several sentences, and not one str")
    return list(sentences)


def wrapped(
    results: list[Native | Error], wrap: Callable[[Native], Result]
) -> list[Result | Error]:
    return [result if isinstance(result, Error) else wrap(result) for result in results]
