"""One column of a frame: its type in a file, and its values as JSON and back."""

import json
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._json import JsonObject

# By what `infer_dtype` finds. A column of any other kind is an error only if the model reads it.
TYPES = {
    "string": "string",
    "empty": "string",
    "boolean": "boolean",
    "integer": "long",
    "floating": "double",
    "mixed-integer-float": "double",
    "datetime64": "timestamp_ntz",
    "date": "date",
}
OTHER = "binary"


class Column:
    def __init__(self, series: pd.Series) -> None:
        self.series, self.name, self.dtype = series, str(series.name), series.dtype
        self.is_categorical = isinstance(self.dtype, pd.CategoricalDtype)
        values = self.dtype.categories if self.is_categorical else series
        self.type = TYPES.get(pd.api.types.infer_dtype(values, skipna=True), OTHER)
        if self.dtype.name.lower() == "float32":
            self.type = "float"
        if isinstance(self.dtype, pd.DatetimeTZDtype):
            self.type = "timestamp" if str(self.dtype.tz) == "UTC" else OTHER

    @cached_property
    def nulls(self) -> dict[str, object]:
        """The kinds of null that it holds, by name. Only a column of objects can have several."""
        if self.dtype != object:
            found = [getattr(self.dtype, "na_value", np.nan)]
        else:
            found = list({type(null): null for null in self.series[self.series.isna()]}.values())
        return {"None" if x is None else "NA" if x is pd.NA else "NaN": x for x in found}

    @cached_property
    def reach(self) -> float:
        return float(reach_of(self.series.dropna().to_numpy(float)))

    def description(self) -> JsonObject:
        described = {"name": self.name, "dtype": self.dtype.name, "nulls": sorted(self.nulls)}
        if not self.is_categorical:
            return described
        return described | {"categories": self.dtype.categories}

    def notable(self) -> list[int]:
        """The positions of its first null, its extremes and its rarest value."""
        if self.type == OTHER:
            return []
        codes, _ = pd.factorize(self.series, sort=True)
        known = np.flatnonzero(codes >= 0)
        if len(known) == 0:
            return [0]
        sizes = np.bincount(codes[known])[codes[known]]
        picks = codes[known].argmin(), codes[known].argmax(), sizes.argmin()
        return [int(codes.argmin()), *(int(known[pick]) for pick in picks)]

    def cells(self, positions: Sequence[int]) -> list[object]:
        return [cell_of(value) for value in self.series.iloc[list(positions)].astype(object)]

    def holds(self, cell: Any) -> bool:
        if cell is None:
            return not (isinstance(self.dtype, np.dtype) and self.dtype.kind in "biu")
        if self.type in ("long", "double", "float") and abs(float(cell)) > self.reach:
            return False
        if self.dtype.kind in "iu":
            limits = np.iinfo(getattr(self.dtype, "numpy_dtype", self.dtype))
            return bool(limits.min <= int(cell) <= limits.max)
        if self.type.startswith("timestamp") or self.type == "date":
            return bool("1678" < cell < "2262")
        return True

    def built(self, cells: Sequence[Any]) -> pd.Series:
        null = next(iter(self.nulls.values()), np.nan)
        values = pd.Series([null if x is None else self._parsed(x) for x in cells], dtype=object)
        if not self.is_categorical:
            return values.astype(self.dtype)
        known = list(self.dtype.categories)
        unseen = sorted(set(values.dropna()) - set(known))
        return values.astype(pd.CategoricalDtype(known + unseen, self.dtype.ordered))

    def _parsed(self, cell: Any) -> object:
        if self.type in ("double", "float"):
            return float(cell)
        if self.type == "date":
            return pd.Timestamp(cell).date()
        return pd.Timestamp(cell) if self.type.startswith("timestamp") else cell


def reach_of(numbers: "np.ndarray[Any, Any]") -> Any:
    """How large a probe may be in each column. Far beyond its data, a model amplifies rounding."""
    return 100 * np.max(
        abs(numbers.astype(float)), axis=0, where=np.isfinite(numbers), initial=10**4
    )


def cell_of(value: Any) -> object:
    """A scalar, as the command reads it in JSON."""
    if pd.isna(value):
        return None
    if hasattr(value, "isoformat"):
        return (value.floor("us") if isinstance(value, pd.Timestamp) else value).isoformat()
    plain = value.item() if isinstance(value, np.generic) else value
    return json.dumps(plain) if isinstance(plain, float) and math.isinf(plain) else plain
