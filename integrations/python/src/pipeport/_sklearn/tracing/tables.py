"""What pandas does to whole tables, in the forms in which no row hangs on another."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from .cells import Untraceable, cell_of
from .symbolic import is_symbolic


def merged(left: Any, right: Any, how: str = "inner", on: Any = None) -> Any:
    """A look-up in a table that was fitted."""
    [key, *others] = on if isinstance(on, list) else [on]
    if how != "left" or key is None or others or is_symbolic(right):
        raise Untraceable('merges other than with a fixed table, on one column, with how="left"')
    table = (
        pd.DataFrame(right).set_index(key) if key in pd.DataFrame(right) else pd.DataFrame(right)
    )
    if not table.index.is_unique or any(name in left for name in table):
        raise Untraceable("merges with a table that repeats a key, or a column's name")
    result = left.reset_index(drop=True)
    for name in table:
        result[name] = result[key].map(table[name])
    return result


class Dummies:
    """What `get_dummies` gives. Its columns hang on the batch, until `reindex` names them."""

    def __init__(
        self, data: Any, columns: Sequence[Any] | None = None, dtype: object = None
    ) -> None:
        self._frame = data
        texts = [name for name in data.columns if _kind_of(data[name]) == "str"]
        self._encoded = texts if columns is None else columns

    def __getattr__(self, name: str) -> Any:
        raise Untraceable("makes dummies, and does not next reindex their columns")

    def reindex(self, columns: Sequence[Any], fill_value: object = None) -> Any:
        if fill_value != 0:
            raise Untraceable("fills dummies with other than 0")
        return self._frame.rearranged(pd.DataFrame, {name: self._column(name) for name in columns})

    def _column(self, name: Any) -> Any:
        if name in self._frame and name not in self._encoded:
            return self._frame[name]
        sources = [own for own in self._encoded if str(name).startswith(f"{own}_")]
        if len(sources) != 1:
            raise Untraceable(f"has a dummy {name!r} that is not of one column")
        column, category = self._frame[sources[0]], name[len(f"{sources[0]}_") :]
        return (column if _kind_of(column) == "str" else column.astype(str)).isin([category])


def _kind_of(column: Any) -> str:
    return cell_of(column.held.iloc[0]).kind
