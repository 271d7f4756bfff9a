"""Softmax and argmax, as Spark expressions."""

from collections.abc import Callable

from pyspark.ml.functions import array_to_vector, vector_to_array
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T


def soft_max(column: Column, own: T.DataType) -> Column:
    scores = _several(_scores(column, own), "softmax would always be 1.")
    powers = _each(scores, F.array_max(scores), lambda score, top: F.exp(score - top))
    total = F.aggregate(powers, F.lit(0.0), lambda sofar, power: sofar + power)
    shares = _each(powers, total, lambda power, whole: power / whole)
    return F.when(column.isNotNull(), array_to_vector(shares))


def arg_max(column: Column, own: T.DataType, threshold: float | None) -> Column:
    """The position of the first greatest score, or its key in a map. Null where one is NaN."""
    scores = _scores(column, own)
    if threshold is None:
        scores = _several(scores, "argmax would always be 0. Call setThreshold.")
    else:
        failure = F.raise_error("A threshold is for one score, and a row has several.")
        with_threshold = F.concat(F.array(F.lit(threshold)), scores)
        scores = F.when(F.size(scores) > 1, failure).otherwise(with_threshold)
    top = F.array_max(scores)
    # Before Spark 4, `F.array_position` takes no column for the value.
    found = F.call_function("array_position", scores, top)
    position = F.when(~F.isnan(top), found - 1).cast("int")
    if not isinstance(own, T.MapType):
        return position.cast("double")
    key = F.get(F.array_sort(F.map_keys(column)), position)
    return key if isinstance(own.keyType, T.StringType) else key.cast("double")


def _scores(column: Column, own: T.DataType) -> Column:
    if isinstance(own, T.MapType):
        column = F.transform(F.array_sort(F.map_entries(column)), lambda entry: entry["value"])
    elif isinstance(own, T.NumericType):
        column = F.when(column.isNotNull(), F.array(column))
    elif isinstance(own, VectorUDT):
        column = F.when(column.isNotNull(), vector_to_array(column))
    return column.cast("array<double>")


def _several(scores: Column, outcome: str) -> Column:
    failure = F.raise_error(f"A row has one score, so its {outcome}")
    return F.when(F.size(scores) == 1, failure).otherwise(scores)


def _each(items: Column, other: Column, combine: Callable[[Column, Column], Column]) -> Column:
    # Inside a lambda, Spark would compute `other` afresh for every item.
    return F.zip_with(items, F.array_repeat(other, F.size(items)), combine)
