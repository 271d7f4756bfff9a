"""Arrow arrays to tensors, and back."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import types as T

Tensor: TypeAlias = npt.NDArray[np.generic]

# ONNX's name for each element, with NumPy's, and the narrowest Spark type that holds it.
ELEMENTS: dict[str, tuple[str, T.DataType]] = {
    "float16": ("float16", T.FloatType()),
    "float": ("float32", T.FloatType()),
    "double": ("float64", T.DoubleType()),
    "bool": ("bool", T.BooleanType()),
    "string": ("object", T.StringType()),
    "int8": ("int8", T.ByteType()),
    "int16": ("int16", T.ShortType()),
    "int32": ("int32", T.IntegerType()),
    "int64": ("int64", T.LongType()),
    "uint8": ("uint8", T.ShortType()),
    "uint16": ("uint16", T.IntegerType()),
    "uint32": ("uint32", T.LongType()),
    "uint64": ("uint64", T.LongType()),
}


class RaggedBatchError(Exception):
    """These rows cannot make one tensor, though each may make its own."""


@dataclass(frozen=True)
class Port:
    """One input of a graph."""

    name: str
    column: str
    dtype: str
    # With the batch axis first, and None for a size that is not fixed.
    shape: tuple[int | None, ...]
    # Set for a converted file, which also takes null arrays, and arrays padded to one length.
    null_string: str | None

    def tensor(self, rows: pa.Array) -> Tensor:
        items, dims = self._flattened(rows)
        values = self._values(items)
        if not self.shape:
            if len(rows.unique()) > 1:
                raise RaggedBatchError
            return values[:1].reshape(())
        wanted = self.shape[1:]
        sizes = [size for size in wanted if size is not None]
        if len(dims) <= 1 and len(sizes) == len(wanted) and np.prod(sizes) == np.prod(dims):
            dims = sizes
        if len(dims) != len(wanted) or any(w not in (None, d) for w, d in zip(wanted, dims)):
            raise ValueError(f"{self.column!r} has the shape {dims}, but must have {list(wanted)}.")
        return values.reshape([len(rows), *dims])

    def _flattened(self, rows: pa.Array) -> tuple[pa.Array, list[int]]:
        if self.null_string is not None and pa.types.is_list(rows.type):
            rows = self._padded(rows)
        dims = []
        while pa.types.is_list(rows.type) or pa.types.is_large_list(rows.type):
            if rows.null_count:
                raise ValueError(f"{self.column!r} holds a null array.")
            lengths = pc.list_value_length(rows).unique().to_pylist() or [0]
            if len(lengths) > 1:
                raise RaggedBatchError
            dims.append(lengths[0])
            rows = rows.flatten()
        return rows, dims

    def _padded(self, rows: pa.Array) -> pa.Array:
        width = self.shape[-1]
        if width is not None and not rows.null_count:
            return rows
        lists = rows.to_pylist()
        length = width or max(1, *(len(items or []) for items in lists))
        filled = [
            items if width and items else (items or []) + [None] * (length - len(items or []))
            for items in lists
        ]
        return pa.array(filled, rows.type)

    def _values(self, items: pa.Array) -> Tensor:
        if self.dtype == "object" and self.null_string is not None:
            items = items.fill_null(self.null_string)
        is_float = self.dtype.startswith("float")
        if items.null_count and not is_float:
            raise ValueError(f"{self.column!r} holds a null, which its input cannot.")
        # Arrow refuses a cast that would change a whole number.
        through = {"object": "string"}.get(self.dtype, "float64" if is_float else self.dtype)
        cast = items.cast(through, safe=not is_float)
        return np.asarray(cast.to_numpy(zero_copy_only=False), self.dtype)


def spark_type(onnx_type: str, rank: int) -> T.DataType:
    """The type of an output's column. ONNX Runtime gives a rank that it does not know as 0."""
    words = onnx_type.rstrip(")").replace(",", "(").split("(")
    if words[:2] == ["seq", "map"]:
        return T.MapType(ELEMENTS[words[2]][1], ELEMENTS[words[-1]][1])
    if words[0] != "tensor" or words[1] not in ELEMENTS:
        raise ValueError(f"No column can hold a {onnx_type}. Fetch another value.")
    column = ELEMENTS[words[1]][1]
    for _ in range(rank - 1 if rank > 0 else 1):
        column = T.ArrayType(column)
    return column


def to_arrow(value: Tensor, wanted: pa.DataType) -> pa.Array:
    """A tensor's rows. Axes beyond the type's depth are laid flat."""
    if not pa.types.is_list(wanted):
        flat = value.reshape(len(value))
        return pa.array(flat.astype("float32") if flat.dtype == "float16" else flat).cast(wanted)
    is_last = not pa.types.is_list(wanted.value_type)
    length = int(np.prod(value.shape[1:])) if is_last else value.shape[1]
    inner = value.reshape([len(value) * length, *([] if is_last else value.shape[2:])])
    offsets = pa.array(np.arange(len(value) + 1) * length, pa.int32())
    return pa.ListArray.from_arrays(offsets, to_arrow(inner, wanted.value_type), type=wanted)
