"""A frame's columns, and the types that a converted file declares for them."""

import pyarrow as pa
from pyspark.ml.functions import array_to_vector
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from pipeport._contract import ColumnType
from pipeport._times import TIMES

TIME_TYPES = dict(zip(TIMES, (T.DateType(), T.TimestampType(), T.TimestampNTZType())))


def named(frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    """A column and its type. A point in its name is part of the name, or else leads to a field."""
    is_whole = name.lower() in (column.lower() for column in frame.columns)
    steps = [name] if is_whole else name.split(".")
    column = F.col(".".join("`" + step.replace("`", "``") + "`" for step in steps))
    return column, frame.select(column).schema[0].dataType


def check_new(frame: DataFrame, name: str) -> None:
    if name.lower() in (column.lower() for column in frame.columns):
        raise ValueError(f"There is a column {name!r} already. Give the new one another name.")


def held_to(declared: ColumnType, frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    """Raises where no row of the column's type could fit."""
    column, own = named(frame, name)
    is_list = isinstance(own, (T.ArrayType, VectorUDT))
    item = own.elementType if isinstance(own, T.ArrayType) else T.DoubleType() if is_list else own
    is_shaped = is_list == (declared.layout != "scalar") or isinstance(own, T.NullType)
    if not is_shaped or not _takes(declared.item, item):
        raise TypeError(
            f"The model takes {name!r} as {declared}, but it is {own.simpleString()}. "
            "Cast the column, or convert the pipeline again with this schema."
        )
    if declared.item != "string":
        return column, own
    texts = T.ArrayType(T.StringType()) if is_list else T.StringType()
    return column.cast(texts), texts


def _takes(wanted: str, own: T.DataType) -> bool:
    if isinstance(own, (T.NullType, T.StringType)) or wanted == "string":
        return isinstance(own, (T.NullType, T.AtomicType))
    if wanted in TIMES:
        return own in TIME_TYPES.values()
    return isinstance(own, (T.NumericType, T.BooleanType))


def typed(column: Column, declared: ColumnType | None, own: pa.DataType) -> Column:
    """An output, with the type that the pipeline itself gave it."""
    if declared is None or declared.layout == "array":
        return column
    if declared.layout == "vector":
        return array_to_vector(column)
    if pa.types.is_temporal(own):
        return column.cast(TIME_TYPES[declared.item])
    return column.cast(declared.item) if declared.item.startswith("decimal") else column
