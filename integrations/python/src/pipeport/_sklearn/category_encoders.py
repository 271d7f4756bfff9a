"""An encoder of category_encoders maps each column by a table, which is asked of it whole."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .columns import Column
from .tracing.cells import Cell, Untraceable, apply, guard, is_null
from .tracing.operations import is_in, looked_up
from .tracing.symbolic import objects, unwrapped


def encoded(encoder: Any, given: Any, symbols: Any) -> Any:
    if getattr(encoder, "mapping", None) is None or getattr(encoder, "composite_cols", None):
        raise Untraceable("keeps no table of each column's categories")
    names, outputs = list(encoder.feature_names_in_), list(encoder.feature_names_out_)
    names = list(given.columns) if isinstance(given, pd.DataFrame) else names
    inputs = objects(unwrapped(symbols)).reshape(len(symbols), -1)
    made = [at for at, name in enumerate(outputs) if name in encoder.cols or name not in names]
    first = np.asarray(encoder.transform(given[:1]))[0]
    columns = [
        [first[at]] * len(inputs) if at in made else inputs[:, names.index(name)]
        for at, name in enumerate(outputs)
    ]
    for name in encoder.cols:
        cells = inputs[:, names.index(name)]
        table = _Table(encoder, given, name, names.index(name), cells[0])
        for at in made:
            if table.varies(at):
                columns[at] = [table.looked_up(cell, at) for cell in cells]
    return np.array(columns, object).T


class _Table:
    """What the encoder gives for each category of one column, for another, and for null."""

    def __init__(self, encoder: Any, given: Any, name: object, place: int, cell: Cell) -> None:
        self.encoder, self.given, self.place = encoder, given, place
        is_text = cell.kind == "str"
        listed = (own for own in _categories(encoder, name) if not pd.isna(own))
        self.keys = list(dict.fromkeys(own for own in listed if isinstance(own, str) == is_text))
        self.known = self._ask(self.keys)
        if self.known is None:
            raise Untraceable(f"raises on its own categories of {name!r}")
        top: Any = max(self.keys, default="" if is_text else 0)
        strangers = [f"{top}?", f"{top}??"] if is_text else [top + 1, top + 2]
        self.unseen, self.missing = self._ask(strangers), self._ask([None, *self.keys[:1]])
        if self.unseen is None:
            is_unseen = apply("logical_not", is_in(cell, [*self.keys, np.nan]))
            guard(is_unseen, f"{name!r} has a category that it has not seen", raises=True)
        elif len(pd.DataFrame(self.unseen).drop_duplicates()) > 1:
            raise Untraceable("gives each unseen category a value of its own")
        if self.missing is None:
            guard(is_null(cell), f"{name!r} is null", raises=True)

    def varies(self, output: int) -> bool:
        answers = (own for own in (self.known, self.unseen, self.missing) if own is not None)
        return bool(pd.Series([x for own in answers for x in own[:, output]]).nunique(False) > 1)

    def looked_up(self, cell: Cell, output: int) -> Cell:
        missing, unseen = (
            np.nan if x is None else x[0, output] for x in (self.missing, self.unseen)
        )
        pairs = zip([*self.keys, np.nan], [*objects(self.known)[:, output], missing])
        return looked_up(cell, {key: own for key, own in pairs if own != unseen}, unseen)

    def _ask(self, values: Sequence[object]) -> "np.ndarray[Any, Any] | None":
        """None where it raises. Every other column is as in the first row."""
        frame = pd.DataFrame(self.given).iloc[[0] * len(values)].reset_index(drop=True)
        column = Column(pd.DataFrame(self.given).iloc[:, self.place])
        is_number = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
        try:
            frame[frame.columns[self.place]] = (
                pd.to_numeric(pd.Series(values)) if is_number else column.built(values)
            )
            rows = frame if isinstance(self.given, pd.DataFrame) else frame.to_numpy()
            return np.asarray(self.encoder.transform(rows))
        except (TypeError, ValueError):
            return None


def _categories(encoder: Any, name: object) -> list[Any]:
    """Most have an ordinal encoder inside. Rare categories may have been lumped before it."""
    tables = (getattr(encoder, "ordinal_encoder", None) or encoder).mapping
    by_name = tables if isinstance(tables, dict) else {own["col"]: own["mapping"] for own in tables}
    table = by_name[name]
    lumps = (
        getattr(encoder, own, None) or {} for own in ("min_group_lumping_", "_min_group_categories")
    )
    keys = table.keys() if isinstance(table, dict) else table.index
    return [*keys, *(key for own in lumps for key in own.get(name, {}))]
