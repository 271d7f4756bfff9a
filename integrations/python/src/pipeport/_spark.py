"""Asks Spark about rows. They travel as its own JSON, so Python's types and zone play no part."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from pyspark.ml import Transformer
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._engine import FEW, INVALID, SKIPPED, Thrown
from ._errors import RefusalError

ROW = "pipeport_row"
WRITING = {
    "timeZone": "UTC",
    "ignoreNullFields": "false",
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}


def is_connect(spark: SparkSession) -> bool:
    return type(spark).__module__.startswith("pyspark.sql.connect")


def cause_of(error: Exception) -> str:
    """Spark's innermost message, without its plan or its stack."""
    cause = getattr(error, "java_exception", None)
    while cause is not None and (inner := cause.getCause()) is not None:
        cause = inner
    text = str(error if cause is None else cause.toString()).strip()
    # A Python worker's message ends with its cause, and any other starts with it.
    lines = takewhile(lambda line: not line.startswith(("\tat ", "JVM stack")), text.split("\n"))
    kept = [line.strip() for line in lines if line.strip()] or [""]
    return kept[-1 if "Traceback (most recent call last)" in text else 0]


def column_named(name: str) -> Column:
    return F.col("`" + name.replace("`", "``") + "`")


def as_json(names: Sequence[str] | None = None) -> Column:
    """The default is every column."""
    named = [F.col("*")] if names is None else [column_named(name).alias(name) for name in names]
    return F.to_json(F.struct(*named), WRITING)


def lines_of(frame: DataFrame) -> list[str]:
    return [row[0] for row in frame.select(as_json()).collect()]


def texts_frame(spark: SparkSession, *partitions: Sequence[str]) -> DataFrame:
    """The columns `pos` and `col`. The texts go as data, since a plan's literals are logged.

    They are split in a job: over a local table, the optimizer would itself compute every column,
    and so throw on those that a job leaves out. Through Connect there is one partition.
    """
    packed = [json.dumps(texts) for texts in partitions]
    if is_connect(spark):
        frame = spark.createDataFrame([packed], "value string")
    else:
        # `createDataFrame` would need Python on the workers.
        assert spark._jvm
        strings = spark._jvm.org.apache.spark.sql.Encoders.STRING()
        spread = spark._jsc.parallelize(packed, len(packed)).rdd()
        frame = DataFrame(spark._jsparkSession.createDataset(spread, strings).toDF(), spark)
    return frame.select(F.posexplode(F.from_json("value", "array<string>")))


@dataclass(frozen=True)
class Scoring:
    """Some stages, and the columns that they are given."""

    spark: SparkSession
    schema: T.StructType
    stages: Sequence[Transformer]
    is_numbered: bool = True
    """Whether a column of row numbers goes along. A stage that takes whole rows would see it."""

    def frame(self, *partitions: Sequence[str]) -> DataFrame:
        row = F.from_json("col", self.schema, {"timeZone": "UTC"}).alias("r")
        number = [F.col("pos").alias(ROW)] if self.is_numbered else []
        return texts_frame(self.spark, *partitions).select("pos", row).select("r.*", *number)

    def respelt(self, lines: Sequence[str]) -> list[str]:
        """The rows as Spark holds them."""
        return lines_of(self.frame(lines).drop(ROW))

    def transformed(self, *partitions: Sequence[str]) -> DataFrame:
        frame = self.frame(*partitions)
        for stage in self.stages:
            frame = stage.transform(frame)
        return frame

    def answers(self, lines: Sequence[str], columns: Sequence[str]) -> list[str]:
        """Halves each batch that fails. The answers may end at a row that Spark throws on."""
        found: list[str] = []
        batches = [lines] if lines else []
        while batches and INVALID not in found:
            batch = batches.pop()
            answers = (self._apart if len(batch) <= FEW else self._together)(batch, columns)
            if len(answers) == len(batch):
                found += answers
            else:
                batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
        return found

    def _together(self, lines: Sequence[str], columns: Sequence[str]) -> list[str]:
        """Fewer than the rows if Spark throws, or if it cannot be told which it dropped."""
        try:
            frame = self.transformed(lines)
            is_numbered = ROW in frame.columns
            rows = frame.select(as_json(columns), *([ROW] if is_numbered else [])).collect()
        except Exception as error:
            return [self._thrown(error)]
        if len(rows) > (len({row[1] for row in rows}) if is_numbered else len(lines)):
            raise RefusalError("Cannot export: a stage makes several rows of one.")
        if is_numbered:
            answers = {number: answer for answer, number in rows}
            return [answers.get(at, SKIPPED) for at in range(len(lines))]
        return [row[0] for row in rows] or [SKIPPED] * len(lines)

    def _apart(self, lines: Sequence[str], columns: Sequence[str]) -> list[str]:
        """A job for each row. Planning costs more than a job, so they share a plan if they can."""
        with suppress(Exception):
            if not is_connect(self.spark):
                frame = self.transformed(*([line] for line in lines))
                rdd = frame.select(as_json(columns))._jdf.javaRDD()
                if rdd.getNumPartitions() == len(lines):
                    return [self._partition(rdd, at) for at in range(len(lines))]
        return [self._together([line], columns)[0] for line in lines]

    def _partition(self, rdd: Any, number: int) -> str:
        gateway = self.spark.sparkContext._gateway
        assert gateway
        numbers = gateway.new_array(gateway.jvm.int, 1)
        numbers[0] = number
        try:
            [rows] = rdd.collectPartitions(numbers)
        except Exception as error:
            return self._thrown(error)
        return str(rows[0].getString(0)) if rows else SKIPPED

    def _thrown(self, error: Exception) -> str:
        # A session that has failed is no answer to a row. This raises if it has.
        if is_connect(self.spark):
            self.spark.range(0, 1, 1, 1).collect()
        else:
            self.spark._jsc.parallelize([0], 1).count()
        return Thrown(cause_of(error))
