"""Columns on their way through a pandas UDF, which by itself would take every NaN for a null."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd
import pyarrow as pa
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.types import from_arrow_type

from pipeport import _inputs
from pipeport._frames import values_of

PLAIN = (T.IntegralType, T.FloatType, T.DoubleType, T.BooleanType)


@dataclass(frozen=True)
class Sent:
    """How one of the frame's columns goes to the workers: as `width` columns that lose nothing."""

    form: Literal["number", "instant", "text", "vector", "object"]

    @classmethod
    def of(cls, column: Column, own: T.DataType) -> "tuple[Sent, list[Column]]":
        if isinstance(own, PLAIN):
            return cls("number"), [F.coalesce(column, F.lit(0).cast(own)), column.isNull()]
        if isinstance(own, T.TimestampType):
            return cls("instant"), [F.coalesce(F.unix_micros(column), F.lit(0)), column.isNull()]
        if isinstance(own, VectorUDT):
            parts = F.unwrap_udt(column)
            return cls("vector"), [
                F.coalesce(parts["size"], F.lit(0)),
                parts["indices"],
                parts["values"],
            ]
        if isinstance(own, (T.ArrayType, T.BinaryType)):
            return cls("object"), [column]
        return cls("text"), [column.cast("string")]

    @property
    def width(self) -> int:
        return {"number": 2, "instant": 2, "vector": 3}.get(self.form, 1)

    def received(self, parts: Sequence[pd.Series]) -> _inputs.Column:
        if self.form == "vector":
            return [
                None if values is None else {"size": size, "indices": indices, "values": values}
                for size, indices, values in zip(*parts)
            ]
        if self.form == "object":
            return list(parts[0])
        if self.form == "text":
            return pa.array(parts[0].to_numpy(object), pa.string(), from_pandas=True)
        values = pa.array(parts[0].to_numpy(), mask=parts[1].to_numpy())
        return values.cast(pa.timestamp("us", "UTC")) if self.form == "instant" else values


def returned_type(own: pa.DataType) -> T.DataType:
    """A time comes back as text, which no setting of the session changes."""
    return T.StringType() if pa.types.is_temporal(own) else from_arrow_type(own)


def returned(column: pa.Array) -> tuple[pd.Series, pd.Series]:
    """Its values, and where it is null."""
    nulls = column.is_null().to_pandas()
    if pa.types.is_temporal(column.type):
        return pd.Series(
            [each and each.isoformat() for each in column.to_pylist()], dtype=object
        ), nulls
    if pa.types.is_integer(column.type):
        return column.fill_null(0).to_pandas(), nulls
    if pa.types.is_map(column.type):
        return pd.Series(values_of(column), dtype=object), nulls
    return column.to_pandas(), nulls


def with_nans(column: Column, own: T.DataType) -> Column:
    """In a value that is not null, each null number was a NaN."""
    if isinstance(own, T.ArrayType):
        return F.transform(column, lambda item: with_nans(item, own.elementType))
    if isinstance(own, T.MapType):
        return F.transform_values(column, lambda _, value: with_nans(value, own.valueType))
    is_float = isinstance(own, (T.FloatType, T.DoubleType))
    return F.coalesce(column, F.lit(float("nan")).cast(own)) if is_float else column
