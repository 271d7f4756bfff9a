"""The fitted estimators that a class of the user's own holds, and calls on its rows."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from sklearn.preprocessing import LabelEncoder

from ..calls import Call
from ..state import is_estimator, library_of
from .cells import Cell, Untraceable, guard, is_scalar, record
from .shapes import Sparse, description, steps_of, symbols_like
from .symbolic import is_symbolic

METHODS = ("transform", "predict", "predict_proba")


def estimators_in(step: object) -> Iterator[Any]:
    """Those of a library, in an attribute or in its list or dict."""
    for value in getattr(step, "__dict__", {}).values():
        items = value.values() if isinstance(value, dict) else value
        for each in items if isinstance(value, (dict, list)) else [value]:
            if is_estimator(each) and library_of(type(each)):
                yield each


class Held:
    """A call is one step, and so is each column that it gives."""

    def __init__(self, real: Any, calls: Mapping[tuple[int, str], Call]) -> None:
        self.real, self._calls = real, calls

    def __getattr__(self, name: str) -> Any:
        if name.startswith("fit"):
            raise Untraceable(f"fits a {type(self.real).__name__} on the rows that it is given")
        return partial(self._called, name) if name in METHODS else getattr(self.real, name)

    def _called(self, method: str, rows: Any) -> Any:
        if not is_symbolic(rows) and not isinstance(rows, Sparse):
            return getattr(self.real, method)(rows)
        if type(self.real) is LabelEncoder:
            return self._encoded(rows)
        call = self._calls.get((id(self.real), method))
        if call is None or is_scalar():
            raise Untraceable(f"calls a {type(self.real).__name__} on other than all of its rows")
        about = {"estimator": self.real, "method": method, **description(call.given)}
        given = [Cell(step, "object") for step in steps_of(rows)]
        result = Cell(record("call", given, key=id(self.real), **about), "object")
        return symbols_like(call.result, lambda at: record("column", [result], at=at))

    def _encoded(self, rows: Any) -> Any:
        codes = {label: code for code, label in enumerate(self.real.classes_)}
        rows.each(partial(guard, condition="a label is unseen", raises=True), ~rows.isin(codes))
        return rows.map(codes).to_numpy(int)
