"""Draws the rows of a frame that are most likely to show a difference. It reads the frame twice."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._spark import as_json, column_named, lines_of, texts_frame

# Values are counted by their hash, so that a column of unique ones makes no more groups than this.
BUCKETS = 2**16
INFINITY = float("inf")
TIMES = (T.DateType, T.TimestampType, T.TimestampNTZType)
ORDERED = (T.NumericType, T.StringType, T.BooleanType, *TIMES)


def sample_of(df: DataFrame, names: Sequence[str], count: int) -> list[str]:
    """Each column's extremes and nulls, rare values and a row of each partition, and then any."""
    frame = df.select(*map(column_named, names))
    first = lines_of(frame.limit(count + 1))
    if len(first) <= count:
        return first
    scalars = [
        each
        for field in frame.schema
        for each in _scalars(column_named(field.name), field.dataType)
    ]
    line = as_json(names)
    key = F.xxhash64(line)
    groupings = [F.spark_partition_id(), *(_bucket(value) for value, _ in scalars)]
    *rarest, drawn = _rarest(frame, key, [*groupings, F.pmod(key, F.lit(count))], count)
    # Where there are more groups than rows to draw, the rarest are as good as any others.
    partitions, *values = rarest
    notable = _in_turn([partitions, *(keys for keys in values if len(keys) < count)])
    keys = list(dict.fromkeys(notable[: count * 3 // 4] + drawn))[:count]

    wanted = texts_frame(df.sparkSession, [str(each) for each in keys])
    wanted = wanted.select(F.col("col").cast("long").alias("key"), "pos")
    measures = {f"m{at}": each for at, each in enumerate(_measures(scalars))}
    rows = frame.select(line.alias("line"), *(each.alias(at) for at, (each, _) in measures.items()))
    rows = rows.withColumn("key", F.xxhash64("line"))
    ends = [f"{end}_by(line, {at})" for at, (_, own) in measures.items() for end in own]
    chosen = F.collect_set(F.when(F.col("pos").isNotNull(), F.struct("pos", "line")))
    joined = rows.join(F.broadcast(wanted), "key", "left")
    [[found, extremes]] = joined.agg(chosen, F.expr(f"array({', '.join(ends)})")).collect()
    # A frame that changes between reads lacks the keys, and its first rows fill their places.
    lines = [*filter(None, extremes), *(text for _, text in sorted(found)), *first]
    return list(dict.fromkeys(lines))[:count]


def _scalars(column: Column, own: T.DataType) -> Iterator[tuple[Column, T.DataType]]:
    """The column, or for one that has parts, values that describe those."""
    if isinstance(own, T.StructType):
        yield column.isNull(), T.BooleanType()
        for field in own:
            yield from _scalars(column[field.name], field.dataType)
    elif isinstance(own, VectorUDT):
        # The values that it stores, as making a wide one dense would be slow.
        stored = T.StructType().add("type", "byte").add("values", T.ArrayType(T.DoubleType()))
        text = F.to_json(F.struct(column.alias("v")))
        yield from _scalars(F.from_json(text, T.StructType().add("v", stored))["v"], stored)
    elif isinstance(own, T.ArrayType):
        yield F.array_size(column), T.IntegerType()
        yield F.exists(column, lambda item: item.isNull()), T.BooleanType()
        if isinstance(own.elementType, ORDERED):
            yield from _scalars(F.array_min(column), own.elementType)
            yield from _scalars(F.array_max(column), own.elementType)
    elif isinstance(own, ORDERED):
        yield column, own
    else:
        yield F.to_json(F.struct(column.alias("v"))), T.StringType()


def _measures(scalars: Sequence[tuple[Column, T.DataType]]) -> Iterator[tuple[Column, list[str]]]:
    """What rows are drawn by, and from which of its ends. To Spark, NaN is the greatest number."""
    for value, own in scalars:
        yield value, ["min", "max"]
        yield F.when(value.isNull(), 0), ["min"]
        if isinstance(own, T.StringType):
            yield F.length(value), ["max"]
        if isinstance(own, (T.DoubleType, T.FloatType)):
            size = F.abs(value)
            yield F.when(size < INFINITY, value), ["min", "max"]
            yield F.when(value == INFINITY, 0), ["min"]
            yield size, ["min"]


def _bucket(value: Column) -> Column:
    return F.pmod(F.xxhash64(value), F.lit(BUCKETS))


def _rarest(
    frame: DataFrame, key: Column, groupings: Sequence[Column], count: int
) -> list[list[int]]:
    """For each grouping, the key of one row from each of its smallest groups."""
    groups = F.array(*(each.cast("int") for each in groupings))
    rows = frame.select(key.alias("key"), groups.alias("groups"))
    cells = rows.select("key", F.posexplode("groups"))
    sizes = cells.groupBy("pos", "col").agg(F.count("*").alias("size"), F.min("key").alias("key"))
    ranked = F.slice(F.sort_array(F.collect_list(F.struct("size", "key"))), 1, count)["key"]
    return [keys for _, keys in sorted(sizes.groupBy("pos").agg(ranked).collect())]


def _in_turn(lists: Sequence[Sequence[int]]) -> list[int]:
    return list(dict.fromkeys(each for each in chain(*zip_longest(*lists)) if each is not None))
