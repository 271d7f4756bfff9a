"""What a file that pipeport converted says of its columns, as Spark expressions."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from pyspark.ml.functions import array_to_vector
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

ROW_STATUS = "row_status"
SKIPPED, INVALID = 1, 2

JsonType: TypeAlias = str | Mapping[str, object]
"""A type in Spark's schema JSON."""


@dataclass(frozen=True)
class Contract:
    outputs: Mapping[str, JsonType]
    null_string: str
    invalid_causes: list[str]

    @classmethod
    def of(cls, metadata: Mapping[str, str]) -> "Contract | None":
        """None for anyone else's file."""
        if "pipeport.output_schema" not in metadata:
            return None
        fields = json.loads(metadata["pipeport.output_schema"])["fields"]
        return cls(
            {field["name"]: field["type"] for field in fields},
            metadata.get("pipeport.null_string", ""),
            json.loads(metadata.get("pipeport.status_causes", "{}")).get("invalid", []),
        )

    def fed(self, column: Column, own: T.DataType, is_text: bool) -> Column:
        """Every number, flag and time goes in as a double."""
        if isinstance(own, T.DateType) and not is_text:
            column = F.unix_date(column)
        if isinstance(own, T.TimestampNTZType) and not is_text:
            epoch = F.lit("1970-01-01").cast(own)
            column = F.timestamp_diff("MICROSECOND", epoch, column) / 1e6
        element = "string" if is_text else "double"
        return column.cast(f"array<{element}>" if isinstance(own, T.ArrayType) else element)

    def restored(self, column: Column, wanted: JsonType) -> Column:
        """An output with the type that the pipeline itself gave it."""
        if not isinstance(wanted, str):
            if wanted["type"] != "array":
                return array_to_vector(column)
            element = wanted["elementType"]
            if not isinstance(element, str):
                return column
            items = F.transform(column, lambda item: self._nullable(item, element))
            return F.filter(items, lambda item: item.isNotNull())
        if wanted in ("double", "float"):
            return column.cast(wanted)
        return self._nullable(column, wanted)

    def _nullable(self, column: Column, wanted: str) -> Column:
        if wanted == "string":
            return F.when(column != self.null_string, column)
        number = F.when(~F.isnan(column), column)
        return (
            F.date_from_unix_date(number.cast("int")) if wanted == "date" else number.cast(wanted)
        )
