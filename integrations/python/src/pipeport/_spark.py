"""Asks Spark about rows. They travel as its own JSON, so Python's types and zone play no part."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from pyspark.ml import Transformer
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._engine import INVALID, SKIPPED

ROW = "pipeport_row"
WRITING = {
    "timeZone": "UTC",
    "ignoreNullFields": "false",
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}
# The sample is drawn from this many times its size, so that a large frame is not read through.
POOL = 100


def cause_of(error: Exception) -> str:
    """Spark's message, without its plan or its stack."""
    cause = getattr(error, "java_exception", None)
    return str(error if cause is None else cause.toString()).strip().partition("\n")[0]


def column_named(name: str) -> Column:
    return F.col("`" + name.replace("`", "``") + "`")


def _as_json(names: Sequence[str]) -> Column:
    return F.to_json(F.struct(*(column_named(name).alias(name) for name in names)), WRITING)


def lines_of(frame: DataFrame) -> list[str]:
    return [row[0] for row in frame.select(_as_json(frame.columns)).collect()]


def sample_of(frame: DataFrame, names: Sequence[str], count: int) -> list[str]:
    pool = frame.select(*map(column_named, names)).limit(POOL * count)
    return lines_of(pool.orderBy(F.rand(1)).limit(count))


@dataclass(frozen=True)
class Scoring:
    """Some stages, and the columns that they are given."""

    spark: SparkSession
    schema: T.StructType
    stages: Sequence[Transformer]

    def frame(self, lines: Sequence[str]) -> DataFrame:
        """The rows, numbered. As one literal they need no Python on the workers."""
        listed = F.from_json(F.lit(json.dumps(lines)), "array<string>")
        texts = self.spark.range(0, 1, 1, 1).select(F.posexplode(listed))
        parsed = texts.select(
            "pos", F.from_json("col", self.schema, {"timeZone": "UTC"}).alias("r")
        )
        fields = [F.col("r")[f.name].alias(f.name, metadata=f.metadata) for f in self.schema]
        return parsed.select(*fields, F.col("pos").alias(ROW))

    def respelt(self, lines: Sequence[str]) -> list[str]:
        """The rows as Spark holds them."""
        return lines_of(self.frame(lines).drop(ROW))

    def transformed(self, lines: Sequence[str]) -> DataFrame:
        frame = self.frame(lines)
        for stage in self.stages:
            frame = stage.transform(frame)
        return frame

    def answers(self, lines: Sequence[str], columns: Sequence[str]) -> list[str]:
        """Halves each batch that fails. The answers end at the first row that Spark throws on."""
        found: list[str] = []
        batches = [lines]
        while batches and INVALID not in found[-1:]:
            batch = batches.pop()
            answers = self._attempt(batch, columns)
            if answers is None and len(batch) > 1:
                batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
            else:
                found += [INVALID] if answers is None else answers
        return found

    def _attempt(self, lines: Sequence[str], columns: Sequence[str]) -> list[str] | None:
        """None if Spark throws, or if it cannot be told which rows it dropped."""
        try:
            frame = self.transformed(lines)
            is_numbered = ROW in frame.columns
            rows = frame.select(_as_json(columns), *([ROW] if is_numbered else [])).collect()
        except Exception:
            # A session that has failed is no answer to a row. This raises if it has.
            self.spark.range(0, 1, 1, 1).collect()
            return None
        if is_numbered:
            answers = {number: answer for answer, number in rows}
            return [answers.get(at, SKIPPED) for at in range(len(lines))]
        if len(rows) == len(lines):
            return [row[0] for row in rows]
        return None if rows else [SKIPPED] * len(lines)
