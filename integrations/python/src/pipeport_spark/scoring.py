"""The query that adds a model's outputs to a DataFrame."""

import hashlib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.functions import pandas_udf

from pipeport._contract import INVALID, ROW_CAUSE, ROW_STATUS, SKIPPED
from pipeport._inputs import DeclaredInput, Input
from pipeport._scorer import BATCH_ROWS, Scorer
from pipeport._scores import ROW_UNSUPPORTED
from pipeport._session import SessionOptions

from .columns import check_new, held_to, named, typed
from .job import Job
from .model_file import ON_DRIVER, with_outputs
from .transfer import Sent, returned_type, with_nans
from .zones import check_zone

VERDICTS = {ROW_STATUS: T.LongType(), ROW_CAUSE: T.StringType(), ROW_UNSUPPORTED: T.BooleanType()}
ANSWERS = "_pipeport_answers"


@dataclass(frozen=True)
class Batches:
    size: int | None
    is_set: bool
    """A converted file is given larger batches than the default, which suits a network."""
    are_independent: bool


def with_fetched(
    frame: DataFrame,
    payload: bytes,
    feeds: Mapping[str, str],
    fetches: Mapping[str, str],
    batches: Batches,
    options: SessionOptions,
) -> DataFrame:
    values = [value for value in dict.fromkeys(fetches.values()) if value not in VERDICTS]
    payload = with_outputs(payload, values)
    scorer = Scorer(payload, "the model", values, ON_DRIVER)
    for name in feeds.keys() - set(scorer.input_names):
        raise ValueError(f"The model has no input {name!r}. Its inputs are {scorer.input_names}.")
    own = [output.name for output in scorer.outputs]
    fetches = fetches or {name: name for name in own if name not in scorer.input_names}
    for name in fetches:
        check_new(frame, name)
    if scorer.contract:
        check_zone(scorer.contract, frame.sparkSession.conf.get("spark.sql.session.timeZone"))

    sent = [Sent.of(*_fed(each, frame, feeds.get(each.name, each.name))) for each in scorer.inputs]
    # Connect has no broadcasts, so there the bytes travel with the function.
    is_remote = type(frame).__module__.startswith("pyspark.sql.connect")
    job = Job(
        payload if is_remote else frame.sparkSession.sparkContext.broadcast(payload),
        hashlib.sha256(payload).hexdigest(),
        tuple(own),
        options,
        [form for form, _ in sent],
        _batch_size(scorer, batches),
    )

    def score(*given: pd.Series) -> pd.DataFrame:
        return job(given)

    types = [
        part for each in scorer.outputs for part in (returned_type(each.type), T.BooleanType())
    ]
    fields = [T.StructField(f"_{at}", each) for at, each in enumerate([*types, *VERDICTS.values()])]
    # Were it deterministic, Spark would run it again for the filter.
    function = pandas_udf(score, T.StructType(fields)).asNondeterministic()  # type: ignore[call-overload]
    scored = frame.withColumn(ANSWERS, function(*(part for _, parts in sent for part in parts)))

    parts = [F.col(ANSWERS)[field.name] for field in fields]
    columns = dict(zip(VERDICTS, parts[len(types) :]))
    declared = scorer.contract.outputs if scorer.contract else {}
    for at, output in enumerate(scorer.outputs):
        value = typed(
            with_nans(parts[2 * at], types[2 * at]), declared.get(output.name), output.type
        )
        columns[output.name] = F.when(~parts[2 * at + 1], value)
    if ROW_STATUS not in fetches.values():
        failure = F.raise_error(F.concat(F.lit("The model rejects a row: "), columns[ROW_CAUSE]))
        status = columns[ROW_STATUS]
        scored = scored.where(F.when(status == INVALID, failure).otherwise(status != SKIPPED))
    return scored.withColumns({name: columns[value] for name, value in fetches.items()}).drop(
        ANSWERS
    )


def _fed(port: Input, frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    if isinstance(port, DeclaredInput) and not port.is_feature:
        return held_to(port.type, frame, name)
    return named(frame, name)


def _batch_size(scorer: Scorer, batches: Batches) -> int:
    if batches.size == 1 or batches.are_independent or scorer.has_independent_rows:
        is_default = scorer.contract is not None and not batches.is_set
        return BATCH_ROWS if is_default or batches.size is None else batches.size
    warnings.warn(
        "The model is run row by row, which is slower, since its operators do not show that rows "
        "stay apart in a batch. If you know that they do, call setIndependentRows(True).",
        stacklevel=2,
    )
    return 1
