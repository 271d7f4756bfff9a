"""From what a step was seen to take and to give, to its trace."""

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._json import JsonObject
from ..columns import Column
from .cells import ROWS, Cell, Untraceable, cell_of, record, tracing
from .rebinding import NOT_THE_USERS, Rebinding
from .symbolic import objects, unwrapped
from .traced import Traced

KINDS = {
    **{"string": "str", "boolean": "bool", "long": "int", "double": "float"},
    **{"float": "float32", "date": "datetime64", "binary": "object"},
}

Computation = Callable[[Rebinding, Any], Any]


def trace(compute: Computation, given: Any, result: Any) -> JsonObject:
    """`compute` takes symbols in the place of `given`. Where it cannot, the trace says why."""
    try:
        with tracing() as own:
            outputs = _outputs(compute(Rebinding(), _symbols(given)), result)
    except Exception as error:
        return {"failure": _failure(error)}
    return {"steps": own.steps, "guards": own.guards, "outputs": outputs, **_description(result)}


class Sparse:
    """All that is traced of a sparse matrix is making it dense."""

    def __init__(self, dense: Traced) -> None:
        self.toarray = self.todense = lambda: dense


def _symbols(given: Any) -> "Traced | Sparse":
    frame = _frame(given)
    columns = [Column(frame.iloc[:, at]) for at in range(frame.shape[1])]
    rows = [[_input(at, own, row) for at, own in enumerate(columns)] for row in range(ROWS)]
    cells = np.array(rows, object)
    if isinstance(given, pd.DataFrame):
        return Traced(pd.DataFrame(cells, columns=given.columns))
    if isinstance(given, pd.Series):
        return Traced(pd.Series(cells[:, 0], name=given.name))
    if hasattr(given, "tocsr"):
        return Sparse(Traced(cells))
    return Traced(cells if np.ndim(given) == 2 else cells[:, 0])


def _input(place: int, column: Column, row: int) -> Cell:
    kind = KINDS.get(column.type, column.dtype.name)
    is_masked = getattr(column.dtype, "na_value", None) is pd.NA
    return Cell(record("input", place=place), kind, row, False, is_masked)


def _frame(rows: Any) -> pd.DataFrame:
    if hasattr(rows, "tocsr"):
        return pd.DataFrame(rows.tocsr()[:1].toarray())
    is_pandas = isinstance(rows, (pd.DataFrame, pd.Series))
    return pd.DataFrame(rows) if is_pandas else pd.DataFrame(np.asarray(rows))


def _outputs(traced: Any, result: Any) -> list[int]:
    cells = objects(unwrapped(traced))
    if cells.ndim not in (1, 2) or len(cells) != ROWS:
        raise Untraceable("does not give one row for each row")
    rows = [[cell_of(value) for value in row] for row in cells.reshape(ROWS, -1)]
    if any(cell.kind == "parts" for cell in rows[0]):
        raise Untraceable("gives the list of a text's parts")
    steps = [cell.step for cell in rows[0]]
    for at, row in enumerate(rows):
        if [cell.step for cell in row] != steps or {cell.row for cell in row} - {at, None}:
            raise Untraceable("gives a row what hangs on its place in the batch")
    if len(steps) != _frame(result).shape[1]:
        raise Untraceable(f"gives {len(steps)} columns for {_frame(result).shape[1]}")
    return steps


def _description(result: Any) -> JsonObject:
    frame = _frame(result)
    columns = [Column(frame.iloc[:, at]) for at in range(frame.shape[1])]
    container = "frame" if isinstance(result, pd.DataFrame) else "array"
    if hasattr(result, "tocsr") or np.ndim(result) == 1:
        container = "sparse" if hasattr(result, "tocsr") else "flat"
    described = [{"type": column.type, **column.description()} for column in columns]
    return {"container": container, "columns": described}


def _failure(error: Exception) -> str:
    """With the last line of the user's own code that was running."""
    cause = f"meets {type(error).__name__}: {error}".partition("\n")[0]
    cause = str(error) if isinstance(error, Untraceable) else cause
    frames = traceback.walk_tb(error.__traceback__)
    own: Sequence[Any] = [pair for pair in frames if _is_users_frame(pair[0])]
    if not own:
        return f"it {cause}"
    [line] = traceback.StackSummary.extract(iter(own[-1:]))
    code = f" (`{line.line}`)" if line.line else ""
    return f"at {Path(line.filename).name}, line {line.lineno}{code}, it {cause}"


def _is_users_frame(frame: Any) -> bool:
    """A rebound function has no module's name among its globals."""
    package = str(frame.f_globals.get("__name__", "__main__")).partition(".")[0]
    return package != "pipeport" and package not in NOT_THE_USERS
