"""The user's rows, in any of the forms that an estimator takes, to lines of JSON and back."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._frames import ARRAY
from .._json import JsonObject
from .columns import Column, reach_of

VECTOR = {"type": "udt", "class": "org.apache.spark.ml.linalg.VectorUDT"}


def rows_of(given: Any) -> "Frame | Matrix":
    if hasattr(given, "sparkSession"):
        raise InputError("Expected a pandas frame or a numpy array, found a Spark DataFrame.")
    if isinstance(given, pd.DataFrame):
        return Frame(given, given)
    if isinstance(given, pd.Series):
        return Frame(given, given.to_frame(ARRAY))
    if hasattr(given, "tocsr"):
        return Matrix(given.tocsr())
    if not isinstance(given, (np.ndarray, list, tuple)):
        raise InputError(f"Expected a pandas frame or a numpy array, found {type(given)}.")
    array = np.asarray(given)
    if array.ndim == 1:
        array = array.astype(object) if array.dtype.kind == "U" else array
        return Frame(array, pd.DataFrame({ARRAY: pd.Series(array, dtype=array.dtype)}))
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise InputError(
            "An array must hold numbers in rows and columns, or one text for each row. "
            f"This one has the shape {array.shape} and the dtype {array.dtype}. Give a DataFrame."
        )
    return Matrix(array)


class Frame:
    """Named columns. A flat array, or a Series, is one that is called X."""

    def __init__(self, given: Any, frame: pd.DataFrame) -> None:
        self.given, self.frame, self.count = given, frame, len(frame)
        self.columns = [Column(frame.iloc[:, at]) for at in range(frame.shape[1])]
        names = [column.name for column in self.columns]
        for name in {name for name in names if names.count(name) > 1}:
            raise InputError(f"The frame has two columns called {name!r}.")

    def description(self) -> JsonObject:
        return {
            "container": "frame" if isinstance(self.given, pd.DataFrame) else "flat",
            "hasNames": all(isinstance(name, str) for name in self.frame.columns),
            "columns": [column.description() for column in self.columns],
        }

    def fields(self) -> list[JsonObject]:
        return [{"name": column.name, "type": column.type} for column in self.columns]

    def take(self, positions: Sequence[int]) -> Any:
        if isinstance(self.given, np.ndarray):
            return self.given[list(positions)]
        return self.given.iloc[list(positions)].reset_index(drop=True)

    def notable(self, inputs: Sequence[str]) -> list[int]:
        read = (column for column in self.columns if column.name in inputs)
        return [position for column in read for position in column.notable()]

    def lines(self, positions: Sequence[int], inputs: Sequence[str]) -> list[str]:
        cells = {c.name: c.cells(positions) for c in self.columns if c.name in inputs}
        return [json.dumps(dict(zip(cells, row))) for row in zip(*cells.values())]

    def respelt(self, probe: JsonObject) -> JsonObject | None:
        """None for a row that the frame's own dtypes cannot hold, such as a null among int64."""
        holds = all(column.holds(probe[column.name]) for column in self._among(probe))
        return probe if holds else None

    def built(self, rows: Sequence[JsonObject]) -> Any:
        """A column that the model does not read keeps the first row's value."""
        frame = self.frame.iloc[[0] * len(rows)].reset_index(drop=True)
        for column in self._among(rows[0]):
            frame[column.series.name] = column.built([row[column.name] for row in rows])
        if isinstance(self.given, pd.DataFrame):
            return frame
        flat = frame[ARRAY]
        return (
            flat.rename(self.given.name) if isinstance(self.given, pd.Series) else flat.to_numpy()
        )

    def _among(self, row: Mapping[str, object]) -> list[Column]:
        return [column for column in self.columns if column.name in row]


class Matrix:
    """Numbers in rows and columns, dense or sparse, as the one vector X."""

    def __init__(self, given: Any) -> None:
        self.given = given
        self.count: int = given.shape[0]
        self.width: int = given.shape[1]
        self.is_sparse = hasattr(given, "tocsr")

    @cached_property
    def reach(self) -> Any:
        return reach_of(self.given.data if self.is_sparse else self.given)

    def description(self) -> JsonObject:
        column = {"name": ARRAY, "dtype": self.given.dtype.name, "width": self.width}
        return {"container": "sparse" if self.is_sparse else "array", "columns": [column]}

    def fields(self) -> list[JsonObject]:
        return [{"name": ARRAY, "type": VECTOR, "metadata": {"ml_attr": {"num_attrs": self.width}}}]

    def take(self, positions: Sequence[int]) -> Any:
        return self.given[list(positions)]

    def notable(self, inputs: Sequence[str]) -> list[int]:
        # Where a column has a NaN, that is its greatest value.
        return [] if self.is_sparse else [*self.given.argmin(axis=0), *self.given.argmax(axis=0)]

    def lines(self, positions: Sequence[int], inputs: Sequence[str]) -> list[str]:
        return [json.dumps({ARRAY: cell}) for cell in vector_cells(self.take(positions))]

    def respelt(self, probe: JsonObject) -> JsonObject | None:
        if probe[ARRAY] is None:
            return None
        slots = self._slots(probe[ARRAY])
        if (abs(slots) > self.reach).any() or (
            self.given.dtype.kind != "f" and np.isnan(slots).any()
        ):
            return None
        return {ARRAY: vector_cells(self.built([probe]))[0]}

    def built(self, rows: Sequence[JsonObject]) -> Any:
        dense = np.array([self._slots(row[ARRAY]) for row in rows]).astype(self.given.dtype)
        return type(self.given)(dense) if self.is_sparse else dense

    def _slots(self, cell: Any) -> Any:
        if isinstance(cell, list):
            return np.array(cell, float)
        slots = np.zeros(self.width)
        slots[cell["indices"]] = np.array(cell["values"], float)
        return slots


def vector_cells(matrix: Any) -> list[object]:
    """Each row of a matrix, as the command reads a vector."""
    if not hasattr(matrix, "tocsr"):
        return [_spelt(row) for row in np.asarray(matrix, float).tolist()]
    rows = matrix.tocsr().astype(float)
    rows.sum_duplicates()
    return [
        {
            "size": int(rows.shape[1]),
            "indices": rows.indices[start:end].tolist(),
            "values": _spelt(rows.data[start:end].tolist()),
        }
        for start, end in zip(rows.indptr, rows.indptr[1:])
    ]


def _spelt(numbers: Sequence[float]) -> list[object]:
    return [each if math.isfinite(each) else json.dumps(each) for each in numbers]
