"""Which columns a stage of the user's own reads, as Spark's optimizer sees it."""

import io
import re
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass

from pyspark.ml import Transformer
from pyspark.ml.feature import SQLTransformer
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._spark import ROW

MARK = "pipeport_reads_"


@dataclass(frozen=True)
class Reads:
    are_said: bool
    """Whether each stage was seen to read only what its stand-in does.

    That cannot be seen of one that takes whole rows, as `dropna()` and `mapInPandas` do.
    """
    refusal: str | None = None


def reads_of(
    frame: DataFrame, stages: Sequence[Transformer], statements: Mapping[str, str]
) -> Reads:
    last = max(at for at, stage in enumerate(stages) if stage.uid in statements)
    are_said = True
    for at, stage in enumerate(stages[: last + 1]):
        try:
            statement = statements.get(stage.uid)
            lacking = _left_out(stage, statement, frame) if statement else []
            frame = stage.transform(frame)
        except Exception:
            return Reads(False)
        if lacking:
            return Reads(
                False,
                f"Cannot export: stage {at + 1} of {len(stages)}, {stage.uid}, reads "
                f"{', '.join(map(repr, lacking))}, which its stand-in leaves out.\n"
                "Say in the SQL all that the stage computes.",
            )
        are_said = are_said and lacking is not None
    return Reads(are_said)


def _left_out(stage: Transformer, statement: str, frame: DataFrame) -> list[str] | None:
    fields = [*frame.schema, T.StructField(ROW, T.IntegerType())]
    columns = (_marked(field, at) for at, field in enumerate(fields))
    given = frame.sparkSession.range(0, 1, 1, 1).select(*columns)
    made, said = stage.transform(given), SQLTransformer(statement=statement).transform(given)
    if not re.search(r"\bRange\b", _plan(made)):
        return None
    names = {name.lower() for name in made.columns} & {name.lower() for name in said.columns}
    # A stage that only drops rows reads columns too.
    outputs = [None, *(name for name in sorted(names) if name in statement.lower())]
    lacking = {at for name in outputs for at in _reads(made, name) - _reads(said, name)}
    found = [fields[at].name for at in sorted(lacking)]
    return None if ROW in found else found


def _marked(field: T.StructField, number: int) -> Column:
    """A column that shows in a plan only if it is needed, and that no optimizer can fold."""
    text = F.concat(F.lit(f"{MARK}{number}_"), F.col("id").cast("string"))
    value = F.from_json(text, T.StructType().add("v", field.dataType))["v"]
    return value.alias(field.name, metadata=field.metadata)


def _reads(frame: DataFrame, name: str | None) -> set[int]:
    """Of two columns of that name, the later has taken the other's place."""
    places = {each.lower(): f"c{at}" for at, each in enumerate(frame.columns)}
    renamed = frame.toDF(*(f"c{at}" for at in range(len(frame.columns))))
    plan = _plan(renamed.select(F.lit(0) if name is None else F.col(places[name])))
    return {int(number) for number in re.findall(rf"{MARK}(\d+)_", plan)}


def _plan(frame: DataFrame) -> str:
    with redirect_stdout(io.StringIO()) as text:
        frame.explain(mode="formatted")
    return text.getvalue()
