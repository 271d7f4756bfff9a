"""Times and texts: `dt` and `str` on a column, and the same on one value."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from .cells import Cell, Untraceable, apply, cell_of, guard, is_null, is_scalar, is_time, where
from .symbolic import Symbolic

TIME_PARTS = {
    **{name: name for name in ("year", "month", "day", "hour", "minute", "second", "quarter")},
    **dict.fromkeys(("day_of_week", "dayofweek", "weekday"), "weekday"),
    **dict.fromkeys(("day_of_year", "dayofyear"), "day_of_year"),
    **dict.fromkeys(("days_in_month", "daysinmonth"), "days_in_month"),
}
TIME_TESTS = ("is_month_start", "is_month_end", "is_leap_year")
DAY = 86_400
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Times:
    def __init__(self, owner: Symbolic) -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Any:
        if name in TIME_PARTS or name in TIME_TESTS:
            part = self._part(TIME_PARTS.get(name, name), "bool" if name in TIME_TESTS else "int")
            # One time has a method where a column has an attribute.
            return (lambda: part) if name == "weekday" and is_scalar() else part
        raise Untraceable(f"reads {name}, which is not traced")

    @property
    def days(self) -> Any:
        return self._seconds(lambda cell: apply("floor", apply("divide", cell, DAY), kind="int"))

    def total_seconds(self) -> Any:
        return self._seconds(lambda cell: cell)

    def floor(self, freq: str) -> Any:
        span = pd.Timedelta(pd.tseries.frequencies.to_offset(freq).nanos).total_seconds()

        def floored(cell: Cell) -> Cell:
            spans = apply("floor", apply("divide", replace(cell, kind="float"), span))
            return apply("multiply", spans, span, kind=cell.kind)

        return self._owner.each(floored, self._owner)

    def normalize(self) -> Any:
        return self.floor("D")

    def day_name(self) -> Any:
        table = {"keys": list(range(7)), "values": DAY_NAMES, "otherwise": float("nan")}
        return self._owner.each(lambda day: apply("map", day, kind="str", **table), self.dayofweek)

    def isocalendar(self) -> Any:
        parts = {"year": self._part("iso_year"), "week": self._part("iso_week")}
        return self._owner.rearranged(pd.DataFrame, parts | {"day": self.dayofweek + 1})

    def _part(self, name: str, kind: str = "int") -> Any:
        def part(cell: Cell) -> Cell:
            if not is_time(cell):
                raise Untraceable(f"takes the {name} of a {cell.kind}")
            return apply(name, cell, kind=kind)

        return self._owner.each(part, self._owner)

    def _seconds(self, function: Callable[[Cell], Cell]) -> Any:
        return self._owner.each(lambda cell: function(replace(cell, kind="float")), self._owner)


class Texts:
    def __init__(self, owner: Symbolic) -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Any:
        if name in ("lower", "upper", "strip", "lstrip", "rstrip"):
            return lambda: self._apply(name, "str")
        raise Untraceable(f"calls {name}, which is not traced")

    def __getitem__(self, key: Any) -> Any:
        start, stop = (key, key + 1 or None) if isinstance(key, int) else (key.start or 0, key.stop)
        if getattr(key, "step", None) or (stop is not None and min(start, stop) < 0):
            raise Untraceable("slices a text in a way that is not traced")
        part = self._apply("slice", "str", start=start, count=stop and max(stop - start, 0))
        if isinstance(key, slice):
            return part
        if is_scalar():
            guard(apply("equal", part.held, ""), "an index is beyond a text")
        return self._owner.each(lambda own: where(apply("equal", own, ""), None, own), part)

    def slice(self, start: int = 0, stop: int | None = None) -> Any:
        return self[start:stop]

    def len(self) -> Any:
        return self._apply("length", "int")

    def split(self) -> Any:
        return self._apply("words", "words")

    def count(self, pat: str) -> Any:
        return self._apply("count", "int", pattern=re.escape(pat) if is_scalar() else pat)

    def replace(self, pat: str, repl: str, regex: bool = False) -> Any:
        if regex and "\\" in repl:
            raise Untraceable("replaces a match by its groups")
        return self._apply("replace", "str", pattern=pat if regex else re.escape(pat), by=repl)

    def contains(self, pat: str, case: bool = True, na: Any = None, regex: bool = True) -> Any:
        found = self._apply("contains", "bool", pattern=pat if regex else re.escape(pat), case=case)
        if na is not None:
            return self._owner.each(lambda x, own: where(is_null(x), na, own), self._owner, found)
        self._owner.each(lambda cell: guard(is_null(cell), "a null is searched"), self._owner)
        return found

    def startswith(self, pat: str | tuple[str, ...], na: Any = None) -> Any:
        return self.contains(rf"\A{_any_of(pat)}", na=na)

    def endswith(self, pat: str | tuple[str, ...], na: Any = None) -> Any:
        return self.contains(rf"{_any_of(pat)}\Z", na=na)

    def _apply(self, name: str, kind: str, **params: object) -> Any:
        def of(value: object) -> Cell:
            cell = cell_of(value)
            if cell.kind != "str" and (cell.kind, name) != ("words", "length"):
                raise Untraceable(f"takes a {cell.kind} for a text")
            if is_scalar() and cell.kind == "str":
                guard(is_null(cell), "a null is taken for a text")
            return apply(name, cell, kind=kind, **params)

        return self._owner.each(of, self._owner)


def _any_of(texts: str | tuple[str, ...]) -> str:
    return f"(?:{'|'.join(map(re.escape, [texts] if isinstance(texts, str) else texts))})"
