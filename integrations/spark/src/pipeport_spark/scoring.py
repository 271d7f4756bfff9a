"""The query that adds a model's outputs to a DataFrame."""

from collections.abc import Mapping

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_type

from .contract import INVALID, ROW_STATUS, SKIPPED, Contract
from .job import Job
from .scores import as_array
from .sessions import SessionKey, open_session, with_outputs
from .tensors import ELEMENTS, Port, spark_type


def named(frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    """A column and its type. A point in its name is part of the name."""
    column = F.col("`" + name.replace("`", "``") + "`")
    return column, frame.select(column).schema[0].dataType


def check_new(frame: DataFrame, name: str) -> None:
    if name.lower() in (column.lower() for column in frame.columns):
        raise ValueError(f"There is a column {name!r} already. Give the new one another name.")


def with_fetched(
    frame: DataFrame,
    payload: bytes,
    feeds: Mapping[str, str],
    fetches: Mapping[str, str],
    batch_size: int | None,
    device_type: str | None,
    optimization_level: str,
) -> DataFrame:
    payload = with_outputs(payload, fetches.values())
    # The driver needs only the types, and may have no GPU.
    session = open_session(payload, "CPU", "NO_OPT", 1)
    contract = Contract.of(session.get_modelmeta().custom_metadata_map)
    inputs = {each.name: each for each in session.get_inputs()}
    outputs = {each.name: each for each in session.get_outputs()}
    for name in feeds.keys() - inputs.keys():
        raise ValueError(f"The model has no input {name!r}. Its inputs are {list(inputs)}.")
    has_status = contract is not None and ROW_STATUS in outputs
    hidden = {*inputs, *([ROW_STATUS] if has_status else [])}
    fetches = fetches or {name: name for name in outputs if name not in hidden}
    for name in fetches:
        check_new(frame, name)

    ports = [
        Port(
            name,
            feeds.get(name, name),
            ELEMENTS[each.type.removeprefix("tensor(").rstrip(")")][0],
            tuple(size if isinstance(size, int) and size > 0 else None for size in each.shape),
            contract.null_string if contract else None,
        )
        for name, each in inputs.items()
    ]
    values = list(dict.fromkeys([*fetches.values(), *([ROW_STATUS] if has_status else [])]))
    types = [spark_type(outputs[value].type, len(outputs[value].shape)) for value in values]
    job = Job(
        frame.sparkSession.sparkContext.broadcast(payload),
        SessionKey.of(payload, device_type, optimization_level),
        ports,
        values,
        [to_arrow_type(each) for each in types],
        batch_size,
    )
    fed = [_fed(frame, port, contract) for port in ports]
    fields = [T.StructField(f"_fetch{at}", each) for at, each in enumerate(types)]
    given = frame.select("*", *fed)
    # mapInArrow finds its columns by name, and cannot find one that has a point in it.
    plainly_named = given.toDF(*(f"_{at}" for at in range(len(given.columns))))
    scored = plainly_named.mapInArrow(job, T.StructType([*frame.schema, *fields]))

    raw = {value: F.col(field.name) for value, field in zip(values, fields)}
    if contract and has_status and ROW_STATUS not in fetches.values():
        reason = "The model rejects a row: " + "; or ".join(contract.invalid_causes)
        status = raw[ROW_STATUS]
        scored = scored.where(
            F.when(status == INVALID, F.raise_error(reason)).otherwise(status != SKIPPED)
        )
    added = {
        name: contract.restored(raw[value], contract.outputs[value])
        if contract and value in contract.outputs
        else raw[value]
        for name, value in fetches.items()
    }
    return scored.withColumns(added).drop(*(field.name for field in fields))


def _fed(frame: DataFrame, port: Port, contract: Contract | None) -> Column:
    column, own = as_array(*named(frame, port.column))
    return contract.fed(column, own, port.dtype == "object") if contract else column
