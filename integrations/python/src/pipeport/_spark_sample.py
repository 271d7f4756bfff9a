"""Draws the rows of a frame that are most likely to show a difference. It reads the frame twice.

The first pass groups each column's values, and knows a row by its hash. The second fetches rows.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column, DataFrame, Row
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._spark import as_json, column_named, lines_of, texts_frame

# Values are grouped by their hash, so that a column of unique ones makes only so many groups.
FEWEST_BUCKETS, BUCKETS_FOR_A_ROW = 2**13, 8
TIMES = (T.TimestampType, T.TimestampNTZType)
ORDERED = (T.NumericType, T.StringType, T.BooleanType, T.DateType, *TIMES)
# Each has a group of its own, below 0.
ODD = [
    "number IS NULL AND text IS NULL",
    "text = ''",
    *(f"number = double('{each}')" for each in ("NaN", "Infinity", "-Infinity", "0")),
]
SIZE = """coalesce(
    if(abs(number) < double('Infinity'), number, NULL),
    double(conv(rpad(hex(substring(binary(text), 1, 6)), 12, '0'), 16, 10))
)"""
OF_GROUP = [
    "count(*) AS rows",
    "min(key) AS key",
    "min(size) AS low",
    "min_by(key, size) AS least",
    "max(size) AS high",
    "max_by(key, size) AS greatest",
]
OF_COLUMN = [
    "sort_array(collect_list(if(bucket < 0, key, NULL))) AS odd",
    "min_by(least, low) AS least",
    "max_by(greatest, high) AS greatest",
]


def sample_of(df: DataFrame, names: Sequence[str], count: int) -> list[str]:
    """Each column's extremes and nulls, rare values and a row of each partition, and then any."""
    frame = df.select(*map(column_named, names))
    first = lines_of(frame.limit(count + 1))
    if len(first) <= count:
        return first
    line = as_json().alias("line")
    keys = _chosen(_summaries(frame, line, count), count)
    wanted = texts_frame(df.sparkSession, [str(key) for key in keys])
    is_wanted = F.xxhash64("line") == F.col("col").cast("long")
    rows = frame.select(line).join(F.broadcast(wanted), is_wanted, "semi")
    [[found]] = rows.agg(F.collect_set("line")).collect()
    # A frame that changes between reads lacks the rows, and its first ones fill their places.
    return list(dict.fromkeys([*sorted(found), *first]))[:count]


def _chosen(summaries: Sequence[Row], count: int) -> list[int]:
    drawn, partitions, *columns = summaries
    ends = _in_turn([[*each["odd"], each["least"], each["greatest"]] for each in columns])
    # Where there are more groups than rows to draw, the rarest are as good as any others.
    few = [each["rarest"] for each in columns if len(each["rarest"]) < count]
    rare = _in_turn([partitions["rarest"], *few])[: count * 3 // 4]
    return list(dict.fromkeys([*ends, *rare, *drawn["rarest"]]))[:count]


def _summaries(frame: DataFrame, line: Column, count: int) -> list[Row]:
    """Of a random grouping, of the partitions, and of each column: some rows that stand out."""
    scalars = [each for f in frame.schema for each in _scalars(column_named(f.name), f.dataType)]
    key = F.xxhash64(line)
    cells = [_number(F.pmod(key, 2 * count)), _number(F.spark_partition_id())]
    cells += [cell for value, own in scalars for cell in _cells(value, own)]
    # No column gets another name here: each would double the constraints that Spark infers.
    rows = frame.select(key.alias("key"), F.array(*cells).alias("cells"))
    rows = rows.select("key", F.posexplode_outer("cells"))
    rows = rows.selectExpr("key", "pos", "col.col1 AS number", "col.col2 AS text")
    odd = " ".join(f"WHEN {test} THEN -{at}" for at, test in enumerate(ODD, 1))
    buckets = max(FEWEST_BUCKETS, BUCKETS_FOR_A_ROW * count)
    bucket = f"CASE {odd} ELSE pmod(xxhash64(number, text), {buckets}) END AS bucket"
    rows = rows.selectExpr("key", "pos", bucket, f"{SIZE} AS size")
    groups = rows.groupBy("pos", "bucket").agg(*map(F.expr, OF_GROUP))
    rarest = f"slice(sort_array(collect_list(struct(rows, key))), 1, {count}).key AS rarest"
    return sorted(groups.groupBy("pos").agg(*map(F.expr, [*OF_COLUMN, rarest])).collect())


def _cells(value: Column, own: T.DataType) -> list[Column]:
    if isinstance(own, T.StringType):
        return [F.struct(F.expr("double(NULL)"), value.cast("string")), _number(F.length(value))]
    if isinstance(own, T.DateType):
        return [_number(F.unix_date(value))]
    return [
        _number(F.unix_micros(value.cast(T.TimestampType())) if isinstance(own, TIMES) else value)
    ]


def _number(value: Column) -> Column:
    """A cell is a number and a text, of which one is null."""
    return F.struct(value.cast("double"), F.expr("string(NULL)"))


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


def _in_turn(lists: Sequence[Sequence[int | None]]) -> list[int]:
    return list(dict.fromkeys(each for each in chain(*zip_longest(*lists)) if each is not None))
