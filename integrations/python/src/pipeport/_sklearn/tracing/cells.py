"""One value of one row, and the list of operations that computes it."""

import datetime
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ..._json import JsonObject

ROWS = 2
MOST_BRANCHES = 500
# What pandas can count in nanoseconds.
MOST_SECONDS = 9.2e9
COMPARISONS = {"equal", "not_equal", "less", "less_equal", "greater", "greater_equal"}
LOGIC = {"logical_and", "logical_or", "logical_xor", "logical_not"}
TESTS = {"isnan", "isinf", "isfinite", "isin", "contains"}
KEEP_INTEGERS = {
    *("add", "subtract", "multiply", "floor_divide", "remainder", "power", "square", "negative"),
    *("absolute", "sign", "minimum", "maximum", "fmin", "fmax", "where"),
}
BOOLEAN_TWINS = {
    **{"bitwise_and": "logical_and", "bitwise_or": "logical_or", "bitwise_xor": "logical_xor"},
    **{"invert": "logical_not", "add": "logical_or", "multiply": "logical_and"},
}


class Untraceable(Exception):
    """Its message follows "it"."""


class Fork(BaseException):
    """An `if` has met a test whose outcome is not yet assumed."""

    def __init__(self, test: "Cell") -> None:
        self.test = test


@dataclass(frozen=True, eq=False)
class Cell:
    step: int
    kind: str
    """bool, int, float32, float, str, parts, null, timedelta, or a datetime64 with its unit."""
    row: int | None = None
    """None for a constant."""
    is_weak: bool = False
    """A number of Python's own, which takes the dtype of what it meets."""
    is_masked: bool = False
    """Of a dtype whose null is pandas.NA."""
    separator: str | None = None
    """Parts have the step of the text that was split: by this, or else by blanks."""


@dataclass
class Trace:
    steps: list[JsonObject] = field(default_factory=list)
    guards: list[JsonObject] = field(default_factory=list)
    numbers: dict[str, int] = field(default_factory=dict)
    assumed: list[tuple[Cell, bool]] | None = None
    """The outcome of each `if` so far, inside a function of one value or one row."""


TRACE: ContextVar[Trace] = ContextVar("trace")


@contextmanager
def tracing() -> Iterator[Trace]:
    token = TRACE.set(Trace())
    try:
        yield TRACE.get()
    finally:
        TRACE.reset(token)


def record(name: str, operands: Sequence[Cell] = (), key: object = None, **params: object) -> int:
    """The same operation has the same number in every row. `key` parts two that look alike."""
    trace, step = TRACE.get(), {"name": name, "of": [cell.step for cell in operands], **params}
    number = trace.numbers.setdefault(repr((step, key)), len(trace.steps))
    if number == len(trace.steps):
        trace.steps.append(step)
    return number


def plain(value: Any) -> tuple[object, str]:
    """A constant as a number, a text or NaN, and its kind. A time is in seconds."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return math.nan, "null"
    if isinstance(value, (datetime.date, np.datetime64)):
        return pd.Timestamp(value).value / 10**9, "datetime64"
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return pd.Timedelta(value).total_seconds(), "timedelta"
    if isinstance(value, str):
        return str(value), "str"
    for kind, types in [
        ("bool", (bool, np.bool_)),
        ("int", (int, np.integer)),
        ("float32", np.float32),
        ("float", (float, np.floating)),
    ]:
        if isinstance(value, types):  # type: ignore[arg-type]
            return float(value), kind
    raise Untraceable(f"computes with a {type(value).__name__}")


def cell_of(value: object) -> Cell:
    if isinstance(value, Cell):
        return value
    constant, kind = plain(value)
    return Cell(record("constant", value=constant), kind, None, not isinstance(value, np.generic))


def apply(name: str, *given: object, kind: str | None = None, **params: object) -> Cell:
    cells = [cell_of(each) for each in given]
    rows = {cell.row for cell in cells if cell.row is not None}
    if len(rows) > 1:
        raise Untraceable("mixes rows, so that a row's answer would hang on the rest of its batch")
    if any(cell.kind == "parts" for cell in cells) and name not in ("extract", "count", "isnan"):
        raise Untraceable("computes with the list of a text's parts")
    if any(is_time(cell) for cell in cells) and name in COMPARISONS:
        cells = [_as_time(each) for each in given]
    if all(cell.kind == "bool" for cell in cells) and not (is_scalar() and name == "add"):
        name = BOOLEAN_TWINS.get(name, name)
    if name in LOGIC:
        cells = [truth(cell) for cell in cells]
    kind = kind or _kind_of(name, cells[1:] if name == "where" else cells)
    if any(cell.kind == "float32" for cell in cells) and name in COMPARISONS | KEEP_INTEGERS:
        cells = [_as_float32(cell) if cell.is_weak else cell for cell in cells]
    _guard_edges(name, cells, kind)
    is_masked = any(cell.is_masked for cell in cells) and kind != "bool"
    cell = Cell(record(name, cells, **params), kind, min(rows, default=None), False, is_masked)
    if name == "subtract" and kind == "timedelta":
        span = apply("absolute", Cell(cell.step, "float", cell.row))
        guard(apply("greater", span, MOST_SECONDS), "two times are over 290 years apart")
    return _as_float32(cell) if kind == "float32" else cell


def _as_float32(cell: Cell) -> Cell:
    return Cell(record("float32", [cell]), "float32", cell.row, False, cell.is_masked)


def _as_time(value: object) -> Cell:
    return cell_of(pd.Timestamp(value) if isinstance(value, str) else value)


def _kind_of(name: str, cells: Sequence[Cell]) -> str:
    if name in COMPARISONS | LOGIC | TESTS:
        return "bool"
    kinds = [cell.kind for cell in cells]
    known = set(kinds) - {"null"}
    if "str" in known:
        if known != {"str"}:
            raise Untraceable("mixes texts and numbers")
        return "str"
    times = [cell.kind for cell in cells if is_time(cell)]
    if times:
        return "timedelta" if name == "subtract" and len(times) == 2 else times[0]
    if "timedelta" in known:
        return "float" if "divide" in name and known == {"timedelta"} else "timedelta"
    strong = {cell.kind for cell in cells if not cell.is_weak} - {"bool"}
    if strong == {"float32"}:
        return "float32"
    if set(kinds) == {"bool"} and name == "where":
        return "bool"
    return "int" if set(kinds) <= {"bool", "int"} and name in KEEP_INTEGERS else "float"


def _guard_edges(name: str, cells: Sequence[Cell], kind: str) -> None:
    """Marks the rows in which the answer hangs on the library, or on its release."""
    if name in COMPARISONS:
        for cell in (cell for cell in cells if cell.is_masked):
            guard(is_null(cell), "pandas.NA is compared")
    divides = name in ("floor_divide", "remainder") or (name == "divide" and is_scalar())
    if divides and (kind == "int" or is_scalar()):
        guard(apply("equal", cells[1], 0), "it divides by 0")


def is_time(cell: Cell) -> bool:
    return cell.kind.startswith("datetime64")


def is_null(value: object) -> Cell:
    return apply("isnan", value)


def truth(value: object) -> Cell:
    cell = cell_of(value)
    return (
        cell if cell.kind == "bool" else apply("not_equal", cell, "" if cell.kind == "str" else 0)
    )


def where(test: object, then: object, otherwise: object) -> Cell:
    return apply("where", truth(test), then, otherwise)


def guard(test: Cell, condition: str, raises: bool = False) -> None:
    """A row in which the test holds gets no answer. `condition` follows "where"."""
    trace = TRACE.get()
    path = [own if holds else apply("logical_not", own) for own, holds in trace.assumed or []]
    when = reduce(lambda a, b: apply("logical_and", a, b), path, test)
    entry = {"when": when.step, "condition": condition, "raises": raises}
    if entry not in trace.guards:
        trace.guards.append(entry)


def is_scalar() -> bool:
    """Whether Python's own rules hold, and not NumPy's."""
    return TRACE.get().assumed is not None


def outcome(cell: Cell) -> bool:
    """What an `if` finds."""
    test, assumed = truth(cell), TRACE.get().assumed
    if assumed is None:
        raise Untraceable("takes a branch by the data, which it can only inside apply or map")
    for own, holds in assumed:
        if own.step == test.step:
            return holds
    raise Fork(test)


def every_branch(compute: Callable[[], object]) -> Cell:
    """Runs a function once for each way through its `if`s, and joins what it gives."""
    trace, runs = TRACE.get(), iter(range(MOST_BRANCHES))
    outer = trace.assumed

    def branch(assumed: list[tuple[Cell, bool]]) -> Cell:
        if next(runs, None) is None:
            raise Untraceable(f"has more than {MOST_BRANCHES} ways through it")
        trace.assumed = assumed
        try:
            return cell_of(compute())
        except Fork as fork:
            test = fork.test
        return where(test, branch([*assumed, (test, True)]), branch([*assumed, (test, False)]))

    try:
        return branch(outer or [])
    finally:
        trace.assumed = outer
