"""A model of `pyspark.ml` and a frame, as the live engine of a proof."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pyspark.ml import Transformer
from pyspark.ml.feature import StringIndexerModel
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import types as T

from ._engine import Prefix, Sample, Saved
from ._errors import InputError, PipeportError, RefusalError
from ._json import JsonObject
from ._saving import save, stages_of, statements_for
from ._spark import Scoring, cause_of, column_named
from ._spark_reads import Reads, reads_of
from ._spark_sample import sample_of
from ._spark_session import is_on, session_flags, silenced


class SparkEngine:
    name = "Spark"

    def __init__(
        self,
        model: object,
        df: DataFrame,
        stand_ins: Mapping[Transformer | str, str],
        tmp_dir: str | None,
    ) -> None:
        self.stages = stages_of(model)
        if not hasattr(df, "sparkSession"):
            raise InputError(f"Expected a Spark DataFrame, found {type(df).__module__}'s.")
        if df.isStreaming:
            raise InputError("The frame is a stream. Give a batch of the rows that it has.")
        self.df, self.spark, self.tmp_dir = df, df.sparkSession, tmp_dir
        self.uids = [stage.uid for stage in self.stages]
        self.statements = statements_for(self.stages, stand_ins)
        self.folders: list[Path] = []
        with _reading(self.spark):
            if df.isEmpty():
                raise InputError("The frame has no rows. Give some that the model can score.")
            self.scoring = Scoring(self.spark, _sized_schema(df), self.stages)

    def save(self, folder: Path) -> Saved:
        with silenced(self.spark):
            if is_on(self.spark, "spark.sql.caseSensitive"):
                self._check_letter_case()
            self.folders = save(self.spark, self.stages, self.statements, folder, self.tmp_dir)
            flags = session_flags(self.spark)
        return Saved(f"spark {self.spark.version}", self.scoring.schema.json(), flags)

    def sample(self, inputs: Sequence[str], count: int, probes: Sequence[JsonObject]) -> Sample:
        with silenced(self.spark):
            reads = Reads(True)
            if self.statements:
                whole = replace(self.scoring, is_numbered=False).frame([])
                reads = reads_of(whole, self.stages, self.statements)
            self.scoring = self._narrowed(inputs, reads.are_said)
            with _reading(self.spark):
                own = sample_of(self.df, self.scoring.schema.names, count)
            return Sample(own, self._completed(probes, own), reads.refusal)

    def answer(
        self, lines: Sequence[str], columns: Sequence[str], stages: int | None = None
    ) -> list[str]:
        with silenced(self.spark):
            return self._first(stages).answers(lines, columns)

    def prefix(self, stages: int) -> Prefix:
        with silenced(self.spark):
            columns = self._first(stages).transformed([]).columns
        return Prefix(self.uids[stages - 1], self.folders[:stages], columns)

    def _first(self, stages: int | None) -> Scoring:
        return replace(self.scoring, stages=self.stages[:stages])

    def _check_letter_case(self) -> None:
        """pipeport takes two names that differ only in case for one, as Spark does by default."""
        frame = self.scoring.frame([])
        names = set(_names_in(frame.schema))
        for stage in self.stages:
            # Why a stage cannot be applied is said once the model has been read.
            with suppress(Exception):
                frame = stage.transform(frame)
                names |= set(_names_in(frame.schema))
        for one, other in pairwise(sorted(names, key=lambda name: (name.lower(), name))):
            if one.lower() == other.lower():
                raise RefusalError(
                    f"Cannot export: with spark.sql.caseSensitive, {one!r} and {other!r} are two "
                    "columns, and pipeport does not follow that.\nRename one of them."
                )

    def _narrowed(self, inputs: Sequence[str], is_clear: bool) -> Scoring:
        """Spark gets no column that it can do without: a label could make it drop a row.

        Unless it `is_clear` what each stage reads, any but a label may be needed.
        """
        fields = self.scoring.schema.fields
        read = [f for f in fields if any(f"{name}.".startswith(f"{f.name}.") for name in inputs)]
        indexed = {
            stage.getInputCol()
            for stage in self.stages
            if isinstance(stage, StringIndexerModel) and stage.isSet("inputCol")
        }
        unlabelled = [f for f in fields if f in read or f.name not in indexed]
        for kept in [read, unlabelled, fields][0 if is_clear else 1 :]:
            scoring = replace(self.scoring, schema=T.StructType(kept), is_numbered=is_clear)
            try:
                # Through Connect, nothing is analysed until it is asked for.
                scoring.transformed([]).schema
                return scoring
            except Exception as error:
                cause = cause_of(error)
        raise InputError(f"Spark cannot apply the model to the frame: {cause}")

    def _completed(self, probes: Sequence[JsonObject], own: Sequence[str]) -> list[str]:
        """A column that no probe sets keeps a sampled row's value."""
        fullest = min(own, key=lambda line: line.count("null"))
        lines, types = [], _types_in(self.scoring.schema)
        for probe in probes:
            row = json.loads(fullest)
            for name, value in probe.items():
                _place(row, types, name, value)
            lines.append(json.dumps(row))
        return self.scoring.respelt(lines)


@contextmanager
def _reading(spark: SparkSession) -> Iterator[None]:
    try:
        with silenced(spark):
            yield
    except PipeportError:
        raise
    except Exception as error:
        raise InputError(f"Spark cannot read the frame: {cause_of(error)}") from error


def _names_in(schema: T.StructType) -> Iterator[str]:
    for field in schema:
        yield field.name
        if isinstance(field.dataType, T.StructType):
            yield from (f"{field.name}.{name}" for name in _names_in(field.dataType))


def _sized_schema(df: DataFrame) -> T.StructType:
    """A vector's type does not say its size, so that is taken from a row."""
    fields = []
    for field in df.schema:
        metadata = field.metadata
        if isinstance(field.dataType, VectorUDT) and "ml_attr" not in metadata:
            column = column_named(field.name)
            if row := df.where(column.isNotNull()).select(column).first():
                metadata = {**metadata, "ml_attr": {"num_attrs": row[0].size}}
        fields.append(T.StructField(field.name, field.dataType, True, metadata))
    return T.StructType(fields)


def _types_in(schema: T.StructType) -> dict[str, T.DataType]:
    return {field.name: field.dataType for field in schema}


def _place(row: JsonObject, types: Mapping[str, T.DataType], name: str, value: object) -> None:
    """Sets an input in Spark's JSON. A field of a struct is named `column.field`."""
    if name in types:
        is_vector = isinstance(types[name], VectorUDT)
        if is_vector and isinstance(value, list):
            value = {"type": 1, "values": value}
        elif is_vector and isinstance(value, dict):
            value = {"type": 0, **value}
        row[name] = value
        return
    for column, own in types.items():
        if name.startswith(f"{column}.") and isinstance(own, T.StructType):
            row[column] = row.get(column) or {}
            _place(row[column], _types_in(own), name[len(column) + 1 :], value)
