"""Between real rows and their symbols: the same container, with the same columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._json import JsonObject
from ..columns import Column
from .cells import ROWS, Cell, Untraceable, cell_of
from .symbolic import objects, unwrapped
from .traced import Traced

KINDS = {
    **{"string": "str", "boolean": "bool", "long": "int", "double": "float"},
    **{"float": "float32", "date": "datetime64", "binary": "object"},
}


class Sparse:
    """All that is traced of a sparse matrix is making it dense."""

    def __init__(self, dense: Traced) -> None:
        self.dense = dense

    def toarray(self) -> Traced:
        return self.dense

    todense = toarray


def symbols_like(real: Any, step_at: Callable[[int], int]) -> "Traced | Sparse":
    """`step_at` takes a column's place."""
    columns = columns_of(real)
    rows = [[_cell(step_at(at), own, row) for at, own in enumerate(columns)] for row in range(ROWS)]
    cells = np.array(rows, object)
    if isinstance(real, pd.DataFrame):
        return Traced(pd.DataFrame(cells, columns=real.columns))
    if isinstance(real, pd.Series):
        return Traced(pd.Series(cells[:, 0], name=real.name))
    if hasattr(real, "tocsr"):
        return Sparse(Traced(cells))
    return Traced(cells if np.ndim(real) == 2 else cells[:, 0])


def _cell(step: int, column: Column, row: int) -> Cell:
    kind = KINDS.get(column.type, column.dtype.name)
    return Cell(step, kind, row, False, getattr(column.dtype, "na_value", None) is pd.NA)


def columns_of(rows: Any) -> list[Column]:
    if hasattr(rows, "tocsr"):
        rows = rows.tocsr()[:1].toarray()
    frame = pd.DataFrame(rows if isinstance(rows, (pd.DataFrame, pd.Series)) else np.asarray(rows))
    return [Column(frame.iloc[:, at]) for at in range(frame.shape[1])]


def description(rows: Any) -> JsonObject:
    container = "frame" if isinstance(rows, pd.DataFrame) else "array"
    if hasattr(rows, "tocsr") or np.ndim(rows) == 1:
        container = "sparse" if hasattr(rows, "tocsr") else "flat"
    described = [{"type": column.type, **column.description()} for column in columns_of(rows)]
    return {"container": container, "columns": described}


def steps_of(traced: Any) -> list[int]:
    """The step of each column, which every row must share."""
    cells = objects(unwrapped(traced.dense if isinstance(traced, Sparse) else traced))
    if cells.ndim not in (1, 2) or len(cells) != ROWS:
        raise Untraceable("does not give one row for each row")
    rows = [[cell_of(value) for value in row] for row in cells.reshape(ROWS, -1)]
    if any(cell.kind == "parts" for cell in rows[0]):
        raise Untraceable("gives the list of a text's parts")
    steps = [cell.step for cell in rows[0]]
    for at, row in enumerate(rows):
        if [cell.step for cell in row] != steps or {cell.row for cell in row} - {at, None}:
            raise Untraceable("gives a row what hangs on its place in the batch")
    return steps
