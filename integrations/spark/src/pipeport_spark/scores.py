"""Softmax and argmax, as Spark expressions."""

from collections.abc import Callable

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T


def as_array(column: Column, own: T.DataType) -> tuple[Column, T.DataType]:
    """A vector as an array, and any other column as it is."""
    if not isinstance(own, VectorUDT):
        return column, own
    return F.when(column.isNotNull(), vector_to_array(column)), T.ArrayType(T.DoubleType())


def soft_max(column: Column, own: T.DataType) -> Column:
    scores = _scores(column, own)
    powers = _each(scores, F.array_max(scores), lambda score, top: F.exp(score - top))
    total = F.aggregate(powers, F.lit(0.0), lambda sofar, power: sofar + power)
    return array_to_vector(_each(powers, total, lambda power, whole: power / whole))


def arg_max(column: Column, own: T.DataType) -> Column:
    """The position of the first greatest score, or its key in a map. Null where one is NaN."""
    scores = _scores(column, own)
    top = F.array_max(scores)
    position = F.when(~F.isnan(top), F.array_position(scores, top) - 1).cast("int")
    if not isinstance(own, T.MapType):
        return position.cast("double")
    key = F.get(F.array_sort(F.map_keys(column)), position)
    return key if isinstance(own.keyType, T.StringType) else key.cast("double")


def _scores(column: Column, own: T.DataType) -> Column:
    if isinstance(own, T.MapType):
        column = F.transform(F.array_sort(F.map_entries(column)), lambda entry: entry["value"])
    return as_array(column, own)[0].cast("array<double>")


def _each(items: Column, other: Column, combine: Callable[[Column, Column], Column]) -> Column:
    # Inside a lambda, Spark would compute `other` afresh for every item.
    return F.zip_with(items, F.array_repeat(other, F.size(items)), combine)
