"""Runs a model, and sees what passes through some of its steps."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

import joblib


@dataclass
class Call:
    given: Any
    result: Any = None
    error: Exception | None = None


def first_method(model: Any) -> Any:
    return model.predict if hasattr(model, "predict") else model.transform


@contextmanager
def quietly() -> Iterator[None]:
    """On this thread, so that steps can be watched and trees add up in order, and with no word."""
    with warnings.catch_warnings(), joblib.parallel_backend("sequential"):
        warnings.simplefilter("ignore")
        yield


@contextmanager
def watching(methods: Sequence[tuple[object, str]]) -> Iterator[dict[tuple[int, str], Call]]:
    """The last call of each method, by its object's id and its name. Objects end as they were."""
    calls: dict[tuple[int, str], Call] = {}

    def watched(owner: object, name: str) -> Callable[..., object]:
        method = getattr(owner, name)

        def call(given: Any, *more: object, **named: object) -> object:
            # The step may change what it is given.
            seen = calls[id(owner), name] = Call(given.copy() if hasattr(given, "copy") else given)
            try:
                result = method(given, *more, **named)
            except Exception as error:
                seen.error = error
                raise
            seen.result = result.copy() if hasattr(result, "copy") else result
            return result

        # scikit-learn tells a method by its name.
        call.__name__ = name
        return call

    with ExitStack() as stack:
        for owner, name in methods:
            stack.enter_context(patch.dict(vars(owner), {name: watched(owner, name)}))
        yield calls
