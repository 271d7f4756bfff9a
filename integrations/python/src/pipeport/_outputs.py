"""A graph's tensors as Arrow columns, or as one row's values."""

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import tzinfo
from functools import partial
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from ._contract import ROW_NULLS, ColumnType, Contract
from ._errors import InputError
from ._inputs import DTYPES, Tensor
from ._times import TIMES, time_of
from ._values import RANGES

Result: TypeAlias = "Tensor | list[dict[object, float]]"
"""A ZipMap gives a list of dicts."""
Flags: TypeAlias = npt.NDArray[np.bool_]

ARROW_TYPES = {
    "string": pa.string(),
    "boolean": pa.bool_(),
    "byte": pa.int8(),
    "short": pa.int16(),
    "integer": pa.int32(),
    "long": pa.int64(),
    "float": pa.float32(),
    "date": pa.date32(),
    "timestamp_ntz": pa.timestamp("us"),
}
# Spark has no half floats, and nothing unsigned.
WIDENED = {"float16": "float", "uint8": "int16", "uint16": "int32", "uint32": "int64"}


class Output:
    """A value of anyone's graph. ONNX Runtime gives a rank that it does not know as 0."""

    def __init__(self, name: str, onnx_type: str, rank: int) -> None:
        self.name = name
        words = onnx_type.rstrip(")").replace(",", "(").split("(")
        if words[:2] == ["seq", "map"]:
            self.type = pa.map_(_item_type(words[2]), _item_type(words[-1]))
        elif words[0] == "tensor":
            self.type = _item_type(words[1])
            for _ in range(rank - 1 if rank > 0 else 1):
                self.type = pa.list_(self.type)
        else:
            raise InputError(f"No column can hold {name!r}, a {onnx_type}. Fetch another value.")
        self.holds_floats = words[-1] in ("float16", "float", "double")

    def column(self, results: Mapping[str, Result]) -> pa.Array:
        value = results[self.name]
        if isinstance(value, list):
            return pa.array([list(row.items()) for row in value], self.type)
        return _nested(value, self.type)


class DeclaredOutput(Output):
    """An output of a converted file, with the type and the nulls that the engine gave it."""

    def __init__(self, name: str, contract: Contract, zone: tzinfo) -> None:
        self.name, self.declared = name, contract.outputs[name]
        self.type = arrow_type(self.declared, zone)
        self._item_type = arrow_type(ColumnType("scalar", self.declared.item), zone)
        self._null_string, self._zone = contract.null_string, zone
        self._sentinels = contract.sentinels.get(name, {})
        nullable = contract.nullable_outputs
        self.null_flag = nullable.index(name) if name in nullable else None

    def column(self, results: Mapping[str, Result]) -> pa.Array:
        values = self._without_sentinels(np.asarray(results[self.name]))
        flags = None
        if self.null_flag is not None:
            flags = np.asarray(results[ROW_NULLS])[:, self.null_flag]
        if self.declared.layout == "scalar":
            return self._items(values, flags)
        is_item = np.ones(values.shape, bool)
        if self.declared.layout == "array" and self.declared.item != "double":
            is_item = ~self._blanks(values)
        offsets = np.concatenate([[0], is_item.sum(axis=1).cumsum()])
        items = values[is_item]
        nulls = items == self._sentinels["nullItem"] if "nullItem" in self._sentinels else None
        lists = pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), self._items(items, nulls))
        return lists if flags is None else with_nulls(lists, flags)

    def first_value(self) -> Callable[[Tensor], object] | None:
        """The fast path for a batch of one, where there is one. It leaves the null flag aside."""
        item, zone, null_string = self.declared.item, self._zone, self._null_string
        if self._sentinels or self.declared.layout == "array":
            return None
        if self.declared.layout == "vector":
            return lambda tensor: tensor.tolist()[0]
        if item == "string":
            return lambda tensor: None if (text := tensor.item()) == null_string else text
        if item in ("double", "float"):
            return np.ndarray.item
        typed: Callable[[float], object] = (
            bool if item == "boolean" else int if item in RANGES else float
        )
        if item in TIMES:
            typed = partial(time_of, wanted=item, zone=zone)
        return lambda tensor: None if math.isnan(number := tensor.item()) else typed(number)

    def _without_sentinels(self, values: Tensor) -> Tensor:
        """An input that is an output too comes back as it went in."""
        for meaning, sentinel in self._sentinels.items():
            blank = self._null_string if isinstance(sentinel, str) else math.nan
            if meaning != "nullItem":
                values = np.where(values == sentinel, 0 if meaning == "omitted" else blank, values)
        return values

    def _blanks(self, values: Tensor) -> Flags:
        blanks: Flags = values == self._null_string if values.dtype == object else np.isnan(values)
        return blanks

    def _items(self, values: Tensor, nulls: Flags | None) -> pa.Array:
        item = self.declared.item
        if item in ("double", "float"):
            return pa.array(values, mask=nulls).cast(self._item_type, safe=False)
        blanks = self._blanks(values) if nulls is None else self._blanks(values) | nulls
        if item not in (*RANGES, *TIMES):
            return pa.array(values, self._item_type, mask=blanks)
        known = np.where(blanks, 0, values)
        # The greatest long is 2^63 as a double.
        whole = np.minimum(np.floor(known), 2.0**63 - 1024).astype("int64")
        if item.startswith("timestamp"):
            whole = whole * 1_000_000 + np.round((known - whole) * 1e6).astype("int64")
        narrowed = whole.astype("int32") if item == "date" else whole
        return pa.array(narrowed, mask=blanks).cast(self._item_type)


def with_nulls(column: pa.Array, nulls: "Flags | Sequence[bool]") -> pa.Array:
    return column.take(pa.array(np.arange(len(column)), mask=np.asarray(nulls, bool)))


def arrow_type(declared: ColumnType, zone: tzinfo) -> pa.DataType:
    """A decimal stays the double that the file has for it."""
    is_instant = declared.item == "timestamp"
    item = pa.timestamp("us", zone) if is_instant else ARROW_TYPES.get(declared.item, pa.float64())
    return item if declared.layout == "scalar" else pa.list_(item)


def _item_type(element: str) -> pa.DataType:
    element = WIDENED.get(element, "int64" if element == "uint64" else element)
    return pa.string() if element == "string" else pa.from_numpy_dtype(DTYPES.get(element, element))


def _nested(value: Tensor, wanted: pa.DataType) -> pa.Array:
    """A tensor's rows. Axes beyond the type's depth are laid flat."""
    if not pa.types.is_list(wanted):
        flat = value.reshape(len(value))
        return pa.array(flat.astype("float32") if flat.dtype == "float16" else flat).cast(wanted)
    is_last = not pa.types.is_list(wanted.value_type)
    length = math.prod(value.shape[1:]) if is_last else value.shape[1]
    inner = value.reshape([len(value) * length, *([] if is_last else value.shape[2:])])
    offsets = pa.array(np.arange(len(value) + 1) * length, pa.int32())
    return pa.ListArray.from_arrays(offsets, _nested(inner, wanted.value_type))
