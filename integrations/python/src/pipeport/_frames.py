"""Rows as users hold them: pandas, polars, Arrow and dicts. Answers go back in the same kind."""

import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ._errors import InputError
from ._inputs import Column, is_sparse, list_of
from ._values import is_null

ARRAY = "X"


@dataclass(frozen=True)
class Frame:
    names: Sequence[str]
    column: Callable[[str], Column]
    labels: Sequence[object]
    """What a message calls each row."""
    like: Callable[[pa.Table], object]

    def find(self, name: str, inputs: Collection[str]) -> Column:
        """As Spark finds it: in any case that is no other input's, or as the field of a struct."""
        own = _spelling(name, self.names)
        if own is not None and (own == name or own not in inputs):
            return self.column(own)
        holder, _, field = name.rpartition(".")
        if holder:
            structs = self.find(holder, inputs)
            listed = structs.to_pylist() if isinstance(structs, pa.Array) else structs
            return _fields(listed, field, name)
        if len(self.labels) == 0:
            return []
        raise InputError(f"There is no column {name!r}. The rows have {list(self.names)}.")


def frame_of(rows: object, lists: Collection[str], inputs: Collection[str] = ()) -> Frame:
    """A dict is one row, or else columns. `lists` names the inputs whose one value is a list.

    A bare array is the input X, for a model that has one.
    """
    polars = sys.modules.get("polars")
    if isinstance(rows, pd.DataFrame):
        return _of_pandas(rows)
    if isinstance(rows, (pa.Table, pa.RecordBatch)):
        return _of_arrow(rows, lambda answers: answers)
    if polars and isinstance(rows, polars.DataFrame):
        return _of_arrow(rows.to_arrow(), polars.from_arrow)
    if isinstance(rows, pd.Series) and ARRAY in inputs:
        return _of_pandas(rows.to_frame(ARRAY))
    if isinstance(rows, np.ndarray) and rows.ndim in (1, 2) and ARRAY in inputs:
        return _of_array(rows)
    if hasattr(rows, "tocsr") and ARRAY in inputs:
        return _of_array(rows.tocsr().toarray())
    if isinstance(rows, Mapping):
        is_columns = rows and all(_is_column(value, name in lists) for name, value in rows.items())
        return _of_columns(rows) if is_columns else of_dicts([rows])
    if isinstance(rows, Sequence) and all(isinstance(row, Mapping) for row in rows):
        return of_dicts(rows)
    raise InputError(
        "Expected a frame of pandas or polars, an Arrow table, a dict or a list of dicts."
    )


def of_dicts(rows: Sequence[Mapping[str, object]]) -> Frame:
    names = list(dict.fromkeys(name for row in rows for name in row))

    def column(name: str) -> Column:
        """A row may leave a null out. One that has a strange key instead has misspelt it."""
        lacking = [at for at, row in enumerate(rows) if name not in row]
        usual = {key for row in rows if name in row for key in row} if lacking else set()
        for at in lacking:
            for key in rows[at].keys() - usual:
                raise InputError(
                    f"Row {at} has the key {key!r}, and lacks {name!r}. "
                    f"If both are meant, give {name!r} as None."
                )
        return [row.get(name) for row in rows]

    return Frame(names, column, range(len(rows)), to_pandas)


def to_pandas(answers: pa.Table, index: "pd.Index | None" = None) -> pd.DataFrame:
    """Lists stay lists, and pandas chooses its own type for a time."""

    def series(column: pa.ChunkedArray) -> pd.Series:
        is_plain = pa.types.is_primitive(column.type) and not pa.types.is_temporal(column.type)
        if is_plain:
            return column.to_pandas()
        return pd.Series(values_of(column), dtype=object if len(column) == 0 else None)

    frame = pd.DataFrame({name: series(answers[name]) for name in answers.column_names})
    return frame if index is None else frame.set_index(index)


def values_of(column: "pa.Array | pa.ChunkedArray") -> list[object]:
    values: list[object] = column.to_pylist()
    if not pa.types.is_map(column.type):
        return values
    return [dict(pairs) if isinstance(pairs, list) else None for pairs in values]


def _of_pandas(rows: pd.DataFrame) -> Frame:
    if rows.columns.has_duplicates:
        raise InputError(f"Two columns are named {rows.columns[rows.columns.duplicated()][0]!r}.")
    by_name = {str(name): name for name in rows.columns}
    return Frame(
        list(by_name),
        lambda name: _of_series(rows[by_name[name]]),
        rows.index,
        lambda answers: to_pandas(answers, rows.index),
    )


def _of_array(rows: "np.ndarray[Any, Any]") -> Frame:
    if rows.ndim == 1 or rows.dtype.kind not in "biuf":
        return _of_columns({ARRAY: pd.Series(list(rows), dtype=object)})
    slots = pa.array(rows.astype(float).ravel())
    column = pa.FixedSizeListArray.from_arrays(slots, rows.shape[1])
    return Frame([ARRAY], lambda _: column, range(len(rows)), to_pandas)


def _of_series(series: pd.Series) -> Column:
    """To pandas a NaN is null, but in a column that Arrow holds."""
    kind = series.dtype.kind
    if kind in "biuf" or hasattr(series.array, "__arrow_array__"):
        return _plain(pa.array(series, from_pandas=True))
    return [None if is_missing else value for value, is_missing in zip(series, series.isna())]


def _of_arrow(rows: "pa.Table | pa.RecordBatch", like: Callable[[pa.Table], object]) -> Frame:
    names = rows.schema.names
    return Frame(names, lambda name: _plain(rows.column(name)), range(rows.num_rows), like)


def _plain(column: "pa.Array | pa.ChunkedArray") -> pa.Array:
    whole = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    return whole.dictionary_decode() if pa.types.is_dictionary(whole.type) else whole


def _is_column(value: object, holds_lists: bool) -> bool:
    items = None if isinstance(value, Mapping) or is_sparse(value) else list_of(value)
    if items is None or not holds_lists:
        return items is not None
    return any(list_of(item) is not None for item in items)


def _of_columns(columns: Mapping[str, Collection[object]]) -> Frame:
    lengths = {len(column) for column in columns.values()}
    if len(lengths) > 1:
        raise InputError("The columns differ in length.")

    def column(name: str) -> Column:
        given = columns[name]
        return _of_series(given) if isinstance(given, pd.Series) else list(given)

    return Frame(list(columns), column, range(lengths.pop()), to_pandas)


def _spelling(name: str, names: Collection[str]) -> str | None:
    if name in names:
        return name
    alike = [each for each in names if str(each).lower() == name.lower()]
    return alike[0] if len(alike) == 1 else None


class NoStruct:
    """Stands for a field of what is no struct. No input takes it."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __repr__(self) -> str:
        return f"{self._value!r} in place of its struct"


def _fields(structs: Sequence[object], field: str, path: str) -> list[object]:
    def of(given: object) -> object:
        struct = given.asDict() if hasattr(given, "asDict") else given
        if not isinstance(struct, Mapping):
            return None if is_null(struct) else NoStruct(struct)
        own = _spelling(field, struct)
        if own is None:
            raise InputError(f"There is no field {path!r}. A struct has {list(struct)}.")
        return struct[own]

    return [of(struct) for struct in structs]
