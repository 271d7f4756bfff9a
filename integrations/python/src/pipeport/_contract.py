"""What a converted file says of itself. docs/artifacts.md defines each key."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ._errors import InputError
from ._json import JsonObject

VERSION = "1"
ROW_STATUS, ROW_CAUSE, ROW_NULLS = "row_status", "row_cause", "row_nulls"
SCORED, SKIPPED, INVALID = 0, 1, 2
STATUSES = {"skipped": SKIPPED, "invalid": INVALID}

Layout: TypeAlias = Literal["scalar", "vector", "array"]


@dataclass(frozen=True)
class ColumnType:
    layout: Layout
    item: str
    """Spark's name for the type of a scalar, or of each item."""

    @classmethod
    def of(cls, declared: "str | JsonObject") -> "ColumnType":
        if isinstance(declared, str):
            return cls("scalar", declared)
        item = declared.get("elementType")
        if item is None:
            return cls("vector", "double")
        # An array of vectors is laid out flat.
        return cls("array", cls.of(item).item)

    def __str__(self) -> str:
        return {"scalar": self.item, "vector": "vector"}.get(self.layout, f"array<{self.item}>")


@dataclass(frozen=True)
class Cause:
    """Why a row has no answer."""

    status: int
    reason: str
    is_unsupported: bool = False
    """The engine may have an answer, and the gap is pipeport's."""

    @classmethod
    def unsupported(cls, condition: str) -> "Cause":
        return cls(INVALID, f"pipeport has no answer where {condition}", True)


@dataclass(frozen=True)
class Contract:
    inputs: Mapping[str, ColumnType]
    outputs: Mapping[str, ColumnType]
    time_zone: str | None
    null_string: str
    causes: Sequence[Cause]
    prediction: str | None
    """The output that is an index among `labels`, if there is one."""
    labels: Sequence[str]
    has_features: bool
    sentinels: Mapping[str, JsonObject] = field(default_factory=dict)
    nullable_outputs: Sequence[str] = ()
    earlier_nulls: JsonObject | None = None
    """Set for a file from before the contract had a version."""

    @property
    def assumes_utc(self) -> bool:
        """An earlier release converted a pipeline on instants though it was given no zone."""
        columns = [*self.inputs.values(), *self.outputs.values()]
        has_instants = any(each.item == "timestamp" for each in columns)
        return self.earlier_nulls is not None and not self.time_zone and has_instants


def contract_of(metadata: Mapping[str, str], source: str) -> Contract | None:
    """None for anyone else's file, and for a network of ours that takes tensors."""
    version = metadata.get("pipeport.contract")
    if version not in (None, VERSION):
        raise InputError(
            f"{source} follows version {version} of pipeport's contract, and this release reads "
            f"{VERSION}. Upgrade pipeport."
        )
    if "pipeport.schema" not in metadata:
        return None
    try:
        return _current(metadata) if version else _earlier(metadata)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"The metadata of {source} is damaged: {error!r}.") from None


def has_independent_rows(metadata: Mapping[str, str]) -> bool:
    if "pipeport.contract" in metadata:
        return metadata.get("pipeport.independent_rows") == "true"
    has_network = "pipeport.feeds" in metadata or _was_fitted_by(metadata, "tensorflow")
    return "pipeport.schema" in metadata and not has_network


def check_runtime(metadata: Mapping[str, str], installed: str, source: str) -> None:
    """An earlier release may well run the file, and give other answers."""
    earliest = metadata.get("pipeport.min_onnxruntime", "0")
    needed, own = ([int(n) for n in re.findall(r"\d+", each)[:2]] for each in (earliest, installed))
    if own < needed:
        raise InputError(
            f"{source} needs ONNX Runtime {earliest} or later, and this is {installed}. Upgrade it."
        )


def _types(schema: str) -> dict[str, ColumnType]:
    return {each["name"]: ColumnType.of(each["type"]) for each in json.loads(schema)["fields"]}


def _current(metadata: Mapping[str, str]) -> Contract:
    targets = json.loads(metadata.get("pipeport.targets", "[]"))
    is_index = len(targets) == 1 and targets[0]["predictionIs"] == "index"
    return Contract(
        _types(metadata["pipeport.schema"]),
        _types(metadata["pipeport.output_schema"]),
        metadata.get("pipeport.time_zone"),
        metadata.get("pipeport.null_string", ""),
        [
            Cause(STATUSES[cause["status"]], cause["reason"], cause["unsupported"])
            for cause in json.loads(metadata.get("pipeport.causes", "[]"))
        ],
        targets[0].get("prediction", {}).get("column") if is_index else None,
        json.loads(metadata.get("pipeport.class_labels", "[]")),
        metadata.get("pipeport.example_features") == "true",
        json.loads(metadata.get("pipeport.sentinels", "{}")),
        json.loads(metadata.get("pipeport.nullable_outputs", "[]")),
    )


def _was_fitted_by(metadata: Mapping[str, str], engine: str) -> bool:
    return metadata.get("pipeport.engine", "").startswith(engine)


def _earlier(metadata: Mapping[str, str]) -> Contract:
    """Such a file names its engine, and leaves the rest to follow."""
    outputs = _types(metadata["pipeport.output_schema"])
    listed = json.loads(metadata.get("pipeport.status_causes", "{}"))
    labels = json.loads(metadata.get("pipeport.class_labels", "[]"))
    numbers = [name for name, own in outputs.items() if own == ColumnType("scalar", "double")]
    is_renamed = len(numbers) == 1 < len(outputs) and "pred" in numbers[0].lower()
    prediction = numbers[0] if is_renamed else "prediction"
    is_index = labels and prediction in numbers and _was_fitted_by(metadata, "spark")
    return Contract(
        _types(metadata["pipeport.schema"]),
        outputs,
        metadata.get("pipeport.time_zone"),
        metadata.get("pipeport.null_string", ""),
        [
            Cause(code, "; or ".join(dict.fromkeys(listed.get(status, []))))
            for status, code in STATUSES.items()
        ],
        prediction if is_index else None,
        labels,
        _was_fitted_by(metadata, "tensorflow"),
        earlier_nulls={"inputs": {}, "outputs": {}}
        | json.loads(metadata.get("pipeport.nulls", "{}")),
    )
