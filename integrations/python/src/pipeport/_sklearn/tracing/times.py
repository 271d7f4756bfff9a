"""`dt` on a column, and the same on one time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from .cells import Cell, Untraceable, apply, is_scalar, is_time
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
