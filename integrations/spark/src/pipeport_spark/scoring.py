"""The query that adds a model's outputs to a DataFrame."""

import warnings
from collections.abc import Mapping

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.types import to_arrow_type

from .batching import is_row_wise, mixing_node
from .contract import INVALID, ROW_STATUS, SCORED, SKIPPED, Contract, Given, any_null
from .inputs import Input
from .job import Job, warn_of_mixing
from .scores import as_array
from .sessions import SessionKey, open_session, with_outputs
from .tensors import ELEMENTS, Port, spark_type
from .zones import are_alike


def named(frame: DataFrame, name: str) -> tuple[Column, T.DataType]:
    """A column and its type. A point in its name is part of the name, or else leads to a field."""
    is_whole = name.lower() in (column.lower() for column in frame.columns)
    steps = [name] if is_whole else name.split(".")
    column = F.col(".".join("`" + step.replace("`", "``") + "`" for step in steps))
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
    obeys_size: bool,
    device_type: str | None,
    optimization_level: str,
) -> DataFrame:
    payload = with_outputs(payload, fetches.values())
    # The driver needs only the types, and may have no GPU.
    session = open_session(payload, "CPU", "NO_OPT", 1)
    metadata = session.get_modelmeta().custom_metadata_map
    contract = Contract.of(metadata)
    inputs = {each.name: each for each in session.get_inputs()}
    outputs = {each.name: each for each in session.get_outputs()}
    for name in feeds.keys() - inputs.keys():
        raise ValueError(f"The model has no input {name!r}. Its inputs are {list(inputs)}.")
    has_status = contract is not None and ROW_STATUS in outputs
    hidden = {*inputs, *([ROW_STATUS, "row_cause", "row_nulls"] if contract else [])}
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
    needs_trial = not is_row_wise(metadata)
    cause = mixing_node(payload, values) if needs_trial and batch_size != 1 else None
    if cause:
        warn_of_mixing(cause, obeys_size)
        batch_size = batch_size if obeys_size else 1
    tolerances = [4e-3 if "float16" in outputs[value].type else 1e-5 for value in values]
    types = [spark_type(outputs[value].type, len(outputs[value].shape)) for value in values]
    # Connect has no broadcasts, so there the bytes travel with the function.
    is_remote = type(frame).__module__.startswith("pyspark.sql.connect")
    job = Job(
        payload if is_remote else frame.sparkSession.sparkContext.broadcast(payload),
        SessionKey.of(payload, device_type, optimization_level),
        ports,
        values,
        [to_arrow_type(each) for each in types],
        batch_size,
        tolerances if needs_trial and not cause else None,
        obeys_size,
    )
    fed = [_fed(frame, port, contract) for port in ports]
    fields = [T.StructField(f"_fetch{at}", each) for at, each in enumerate(types)]
    given = frame.select("*", *fed)
    # mapInArrow finds its columns by name, and cannot find one that has a point in it.
    plainly_named = given.toDF(*(f"_{at}" for at in range(len(given.columns))))
    scored = plainly_named.mapInArrow(job, T.StructType([*frame.schema, *fields]))

    raw = {value: F.col(field.name) for value, field in zip(values, fields)}
    if contract:
        _warn_of_zone(frame, contract)
        columns = {port.name: named(scored, port.column) for port in ports}
        status = _status(raw[ROW_STATUS] if has_status else F.lit(SCORED), contract, columns)
        if not has_status or ROW_STATUS not in fetches.values():
            scored = scored.where(_is_kept(status, contract, columns))
        raw |= {ROW_STATUS: status} if has_status else {}
        for value in contract.outputs.keys() & raw.keys():
            raw[value] = contract.restored(raw[value], value, columns)
    added = {name: raw[value] for name, value in fetches.items()}
    return scored.withColumns(added).drop(*(field.name for field in fields))


def _fed(frame: DataFrame, port: Port, contract: Contract | None) -> Column:
    column, own = named(frame, port.column)
    if contract and port.name in contract.inputs:
        return Input(port.column, contract.inputs[port.name], contract.zone).fed(column, own)
    return as_array(column, own)[0]


def _status(own: Column, contract: Contract, columns: Given) -> Column:
    """The graph's status, but for rows with a null vector or array, which it cannot see."""
    is_skipped, is_invalid = (
        any_null(contract.lists_where_null_is(status), columns) for status in ("skipped", "invalid")
    )
    invalid = F.when(own == SKIPPED, SKIPPED).otherwise(INVALID)
    return F.when(is_skipped, SKIPPED).when(is_invalid, invalid).otherwise(own).cast("long")


def _is_kept(status: Column, contract: Contract, columns: Given) -> Column:
    reason = F.lit("; or ".join(contract.invalid_causes))
    for name in contract.lists_where_null_is("invalid"):
        reason = F.when(columns[name][0].isNull(), f'"{name}" is null').otherwise(reason)
    failure = F.raise_error(F.concat(F.lit("The model rejects a row: "), reason))
    return F.when(status == INVALID, failure).otherwise(status != SKIPPED)


def _warn_of_zone(frame: DataFrame, contract: Contract) -> None:
    own = frame.sparkSession.conf.get("spark.sql.session.timeZone") or "UTC"
    if contract.depends_on_zone and not are_alike(own, contract.zone):
        warnings.warn(
            f"The session's time zone is {own}, but the model reads times in {contract.zone}. "
            f"Convert it with --time-zone {own}.",
            stacklevel=2,
        )
