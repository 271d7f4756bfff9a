"""A column as the tensor that a graph takes for it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from ._contract import INVALID, STATUSES, Cause, ColumnType, Contract
from ._values import RANGES, UNFIT, Item, is_null, reader_of

Tensor: TypeAlias = npt.NDArray[np.generic]
Column: TypeAlias = "pa.Array | Sequence[object]"
"""A list is for values that Arrow cannot hold together, as numbers and texts."""

DTYPES = {"string": "object", "double": "float64", "float": "float32"}


class RowFault(Exception):
    """With `fed`, the row is still run, since the engine may skip it before it gets there."""

    def __init__(self, cause: Cause, fed: Tensor | None = None) -> None:
        self.cause, self.fed = cause, fed


@dataclass
class Feed:
    rows: "Tensor | list[Tensor | None]"
    """A list has None for each row that cannot be run."""
    faults: dict[int, Cause] = field(default_factory=dict)


class Input:
    """An input of anyone's graph. A row gives all of it but the batch axis."""

    def __init__(self, name: str, element: str, shape: Sequence[object], zone: tzinfo) -> None:
        self.name, self.dtype = name, np.dtype(DTYPES.get(element, element))
        sizes = [size if isinstance(size, int) and size > 0 else None for size in shape]
        self.has_batch = len(sizes) > 0
        self.batch_size, self.shape = sizes[0] if sizes else 1, sizes[1:]
        self.holds_lists = any(size != 1 for size in self.shape)
        self.wanted = "string" if element == "string" else self.dtype.name
        self.read = reader_of(self.wanted, zone)

    def feed(self, column: Column) -> Feed:
        if isinstance(column, pa.Array) and (whole := self._at_once(column)) is not None:
            return Feed(whole)
        rows: list[Tensor | None] = []
        faults = {}
        for row, value in enumerate(column.to_pylist() if isinstance(column, pa.Array) else column):
            try:
                rows.append(self.tensor(value))
            except RowFault as fault:
                rows.append(fault.fed)
                faults[row] = fault.cause
        return Feed(rows, faults)

    def tensor(self, value: object) -> Tensor:
        """One row, as a batch of one."""
        try:
            return self._tensor(value)
        except UNFIT:
            reason = f'"{self.name}" holds {value!r:.80}, which is no {self.wanted}'
            raise RowFault(Cause(INVALID, reason)) from None

    def stacked(self, rows: Sequence[Tensor]) -> Tensor | None:
        """None where the rows cannot make one tensor."""
        return np.concatenate(rows) if len({row.shape for row in rows}) == 1 else None

    def _tensor(self, value: object) -> Tensor:
        items = self._items(value)
        fixed = [size for size in self.shape if size is not None]
        if items.ndim <= 1 and len(self.shape) - len(fixed) <= 1:
            # A flat list fills the one axis that is open.
            open_size = items.size // math.prod(fixed)
            return items.reshape([1, *(size or open_size for size in self.shape)])
        if items.ndim != len(self.shape):
            raise ValueError
        if any(size not in (None, own) for size, own in zip(self.shape, items.shape)):
            raise ValueError
        return items[None]

    def _items(self, value: object) -> Tensor:
        listed = list_of(value)
        if listed is None:
            return np.array(self._item(value), self.dtype)
        if isinstance(listed, np.ndarray) and (cast := self._cast(listed)) is not None:
            return cast
        if len(listed) > 0 and list_of(listed[0]) is not None:
            return np.stack([self._items(part) for part in listed])
        return np.array([self._item(item) for item in listed], self.dtype)

    def _item(self, value: object) -> Item:
        item = self.read(value)
        if item is None and self.dtype.kind != "f":
            raise ValueError
        return math.nan if item is None else item

    def _at_once(self, column: pa.Array) -> Tensor | None:
        """The fast path, for scalars that need no look at each."""
        is_same = pa.types.is_primitive(column.type) and not pa.types.is_temporal(column.type)
        if not is_same or column.null_count or self.holds_lists:
            return None
        values = self._cast(column.to_numpy(zero_copy_only=False))
        return None if values is None else values.reshape([-1, *(1 for _ in self.shape)])

    def _cast(self, values: Tensor) -> Tensor | None:
        """None unless they are numbers, and all fit."""
        if values.dtype.kind not in "fiub" or self.dtype == object:
            return None
        with np.errstate(all="ignore"):
            cast = values.astype(self.dtype)
        fits = np.isinf(cast) == np.isinf(values) if self.dtype.kind == "f" else cast == values
        return cast if fits.all() else None


class DeclaredInput(Input):
    """An input of a converted file, which says what column it is and how that goes in."""

    def __init__(
        self, name: str, element: str, shape: Sequence[object], zone: tzinfo, contract: Contract
    ) -> None:
        super().__init__(name, element, shape, zone)
        self.type = contract.inputs.get(name, ColumnType("scalar", "double"))
        self.wanted, self.read = str(self.type), reader_of(self.type.item, zone)
        self.holds_lists = len(self.shape) > 0
        self._sentinels = contract.sentinels.get(name, {})
        self._padding: Item = contract.null_string if element == "string" else math.nan
        self._null: Item = self._sentinels.get("null", self._padding)
        self._nan: float = self._sentinels.get("nan", math.nan)
        self._reserved = {*self._sentinels.values(), contract.null_string} - {""}
        self.is_feature = contract.has_features
        earlier = None if contract.has_features else contract.earlier_nulls
        self._if_null = STATUSES.get(earlier["inputs"].get(name, "invalid")) if earlier else None

    def stacked(self, rows: Sequence[Tensor]) -> Tensor | None:
        if self.shape != [None]:
            return np.concatenate(rows)
        padded = np.full((len(rows), max(row.size for row in rows)), self._padding, self.dtype)
        for target, row in zip(padded, rows):
            target[: row.size] = row[0]
        return padded

    def _tensor(self, value: object) -> Tensor:
        if not self.shape and not self.is_feature:
            return np.array([self._item(value)], self.dtype)
        if is_null(value) or (isinstance(value, float) and math.isnan(value) and self.shape):
            nulls = np.full([1, *(size or 1 for size in self.shape)], self._null, self.dtype)
            if self._if_null:
                raise RowFault(Cause(self._if_null, f'"{self.name}" is null'), nulls)
            return nulls
        listed = list_of(value)
        if listed is None and not self.is_feature:
            raise ValueError
        if self.type.layout == "vector" and listed is not None:
            return self._vector(listed, is_sparse(value))
        given = np.ravel(np.array(listed, object)) if listed is not None else [value]
        items = [self._list_item(item) for item in given] or [self._padding]
        return np.array(items, self.dtype).reshape([1, *(size or -1 for size in self.shape)])

    def _item(self, value: object) -> Item:
        item = self.read(value)
        if item is None:
            return self._null
        if item in self._reserved:
            raise self._unheld("holds a value that the file keeps for its own use")
        return item if item == item else self._nan

    def _list_item(self, value: object) -> Item:
        if self.read(value) is not None or self.is_feature:
            return self._item(value)
        if "nullItem" not in self._sentinels:
            raise self._unheld("has a null among its items")
        return str(self._sentinels["nullItem"])

    def _vector(self, listed: "Sequence[object] | Tensor", omits_zeros: bool) -> Tensor:
        if isinstance(listed, np.ndarray) and listed.dtype.kind in "fiub" and listed.ndim == 1:
            slots = listed.astype("float64")
        else:
            slots = np.array([self.read(item) for item in listed], "float64")
        if [len(slots)] != self.shape:
            reason = f'"{self.name}" has {len(slots)} slots, not {self.shape[0]}'
            fed = np.zeros((1, self.shape[0] or 1))
            fed[0, -1] = math.nan
            raise RowFault(Cause(INVALID, reason), fed)
        if any((slots == number).any() for number in self._sentinels.values()):
            raise self._unheld("holds a value that the file keeps for its own use")
        if omits_zeros and "omitted" in self._sentinels:
            slots[slots == 0] = self._sentinels["omitted"]
        if math.isnan(slots[-1]):
            slots[-1] = self._sentinels.get("lastNaN", math.nan)
        return slots[None]

    def _unheld(self, problem: str) -> RowFault:
        return RowFault(Cause.unsupported(f'"{self.name}" {problem}'))

    def _at_once(self, column: pa.Array) -> Tensor | None:
        item, own = self.type.item, column.type
        if self.shape:
            return None
        if item == "string" and (pa.types.is_string(own) or pa.types.is_large_string(own)):
            texts: Tensor = column.fill_null(self._null).to_numpy(zero_copy_only=False)
            return texts if (texts == self._null).sum() == column.null_count else None
        is_whole = pa.types.is_integer(own) or pa.types.is_boolean(own)
        if not (is_whole or pa.types.is_floating(own)) or item not in ("double", "float", *RANGES):
            return None
        numbers = column.cast("float64", safe=False).to_numpy(zero_copy_only=False).copy()
        known = numbers[~np.isnan(numbers)]
        if item in RANGES:
            least, most = RANGES[item]
            fits = (known >= least) & (known < most + 1) & (known == np.floor(known))
            return numbers + 0 if fits.all() else None
        if np.isin(known, list(self._sentinels.values())).any():
            return None
        if item == "float":
            with np.errstate(over="ignore"):
                numbers = numbers.astype("float32").astype("float64")
        numbers[np.isnan(numbers)] = self._nan
        numbers[column.is_null().to_numpy(zero_copy_only=False)] = self._null
        result: Tensor = numbers
        return result


def is_sparse(value: object) -> bool:
    indices = (
        value.get("indices") if isinstance(value, Mapping) else getattr(value, "indices", None)
    )
    return indices is not None


def list_of(value: object) -> "Sequence[object] | Tensor | None":
    """The items of a list or an array, or of a vector: one of Spark's, or its struct."""
    if isinstance(value, (list, tuple)):
        return value
    if isinstance(value, Mapping) and "values" in value:
        if not is_sparse(value):
            return list_of(value["values"])
        try:
            slots, indices = np.zeros(value["size"]), np.asarray(value["indices"], "uint32")
            slots[indices] = value["values"]
        except (LookupError, TypeError):
            raise ValueError from None
        return slots
    if hasattr(value, "toArray"):
        return np.asarray(value.toArray())
    return np.asarray(value) if getattr(value, "ndim", 0) > 0 else None
