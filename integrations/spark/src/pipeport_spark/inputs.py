"""Holds a frame's columns to the types that a converted file declares."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from pyspark.ml.linalg import VectorUDT
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from .scores import as_array

JsonType: TypeAlias = str | Mapping[str, object]
"""A type in Spark's schema JSON."""

TIMES = ("date", "timestamp", "timestamp_ntz")
WHOLE_BITS = {"byte": 8, "short": 16, "integer": 32, "long": 64}
TIME_TYPES = (T.DateType, T.TimestampType, T.TimestampNTZType)
NUMBER_TYPES = (T.NumericType, T.BooleanType)


def element_of(declared: JsonType) -> str:
    """The type of a scalar or of an array's items. A vector's slots are doubles."""
    if isinstance(declared, str):
        return declared
    element = declared.get("elementType")
    return element if isinstance(element, str) else "double"


@dataclass(frozen=True)
class Input:
    """One column of the frame, on its way into the file."""

    name: str
    declared: JsonType
    zone: str

    def fed(self, column: Column, own: T.DataType) -> Column:
        """As text, or else as doubles. Raises where no row of that type could fit."""
        if isinstance(self.declared, str):
            return self._item(column, own, own)
        if isinstance(own, VectorUDT) and element_of(self.declared) == "double":
            return as_array(column, own)[0]
        if not isinstance(own, T.ArrayType):
            raise self._mismatch(own)
        return F.transform(column, lambda item: self._item(item, own.elementType, own))

    def _item(self, item: Column, own: T.DataType, whole: T.DataType) -> Column:
        wanted = element_of(self.declared)
        if isinstance(own, T.NullType):
            return item.cast("string" if wanted == "string" else "double")
        if wanted == "string" and isinstance(own, T.AtomicType):
            return item.cast("string")
        if wanted in TIMES and isinstance(own, (T.StringType, *TIME_TYPES)):
            return self._time(item, own, wanted)
        if wanted not in ("string", *TIMES) and isinstance(own, (T.StringType, *NUMBER_TYPES)):
            return self._number(item, own, wanted)
        raise self._mismatch(whole)

    def _number(self, item: Column, own: T.DataType, wanted: str) -> Column:
        if own.jsonValue() == wanted:
            return item.cast("double")
        is_flag = wanted == "boolean" and isinstance(own, T.StringType)
        number = (item.cast("boolean") if is_flag else item).cast("double")
        fits = number.isNotNull()
        if wanted == "boolean":
            fits = number.isin(0, 1)
        elif wanted in WHOLE_BITS:
            limit = 2.0 ** (WHOLE_BITS[wanted] - 1)
            fits = (number % 1 == 0) & (number >= -limit) & (number < limit)
        elif wanted == "float":
            number = number.cast("float").cast("double")
        return self._checked(item, number, fits)

    def _time(self, item: Column, own: T.DataType, wanted: str) -> Column:
        """A date is days since 1970, and a timestamp seconds."""
        if wanted == "date":
            number = F.unix_date(item.cast("date")).cast("double")
        elif wanted == "timestamp_ntz":
            number = _clock_seconds(item).cast("double")
        elif isinstance(own, (T.DateType, T.TimestampNTZType)):
            # Read in the file's zone, a date or a clock keeps its own year, day and hour.
            instant = F.to_utc_timestamp(F.timestamp_seconds(_clock_seconds(item)), self.zone)
            number = instant.cast("double")
        else:
            number = item.cast("timestamp").cast("double")
        is_text = isinstance(own, T.StringType)
        return self._checked(item, number, number.isNotNull()) if is_text else number

    def _checked(self, item: Column, number: Column, fits: Column) -> Column:
        start = f"The model takes {self.name!r} as {self._wanted}, and a row has "
        failure = F.raise_error(F.concat(F.lit(start), item.cast("string")))
        return F.when(item.isNull() | fits, number).otherwise(failure)

    def _mismatch(self, own: T.DataType) -> TypeError:
        return TypeError(
            f"The model takes {self.name!r} as {self._wanted}, but it is {own.simpleString()}. "
            "Cast the column, or convert the pipeline again with this schema."
        )

    @property
    def _wanted(self) -> str:
        if isinstance(self.declared, str):
            return self.declared
        is_array = self.declared["type"] == "array"
        return f"array<{element_of(self.declared)}>" if is_array else "vector"


def _clock_seconds(item: Column) -> Column:
    """How long a clock has run since it read 1970-01-01, exactly."""
    epoch = F.lit("1970-01-01").cast("timestamp_ntz")
    return (item.cast("timestamp_ntz") - epoch).cast("decimal(24, 6)")
