"""One value as the number or the text that a tensor has for it. None stands for null."""

import math
import re
import struct
from collections.abc import Callable
from datetime import date, datetime, tzinfo
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import partial
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from ._times import TIMES, time_number

Item: TypeAlias = float | int | str
Reader: TypeAlias = Callable[[object], Item | None]
"""It raises one of `UNFIT` for a value that does not fit."""

UNFIT = (ValueError, ArithmeticError)
# By Spark's names and by NumPy's.
RANGES = {"boolean": (0, 1), "bool": (0, 1)} | {
    name: (int(np.iinfo(dtype).min), int(np.iinfo(dtype).max))
    for name, dtype in [
        *zip(("byte", "short", "integer", "long"), ("int8", "int16", "int32", "int64")),
        *((f"{sign}int{bits}",) * 2 for sign in ("", "u") for bits in (8, 16, 32, 64)),
    ]
}
# Narrower than `float`, which would read "1_0".
NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)|nan", re.ASCII | re.I)
FLAGS = {"true": 1, "false": 0}


def reader_of(item: str, zone: tzinfo) -> Reader:
    if item == "string":
        return _text
    if item in TIMES:
        return lambda value: None if _is_blank(value) else time_number(value, item, zone)
    if item in RANGES:
        return partial(_whole, *RANGES[item])
    if digits := re.fullmatch(r"decimal\((\d+),\s*(\d+)\)", item):
        return partial(_decimal, Context(int(digits[1]), ROUND_HALF_UP), int(digits[2]))
    if item in ("float16", "float32"):
        return partial(_narrow, "<e" if item == "float16" else "<f")
    return _float if item == "float" else _double


def is_null(value: object) -> bool:
    if value is None or value is pd.NA or value is pd.NaT:
        return True
    return isinstance(value, np.datetime64) and bool(np.isnat(value))


def _is_blank(value: object) -> bool:
    """In a type that has no NaN, one is what pandas has for null."""
    return is_null(value) or (isinstance(value, (float, np.floating)) and math.isnan(value))


def _text(value: object) -> str | None:
    if isinstance(value, str):
        # Half of a surrogate pair has no UTF-8.
        return value if value.isascii() else value.encode().decode()
    if _is_blank(value):
        return None
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, bytes):
        return value.decode()
    is_day = isinstance(value, date) and not isinstance(value, datetime)
    if is_day or (isinstance(value, (int, np.integer)) and not isinstance(value, np.timedelta64)):
        return str(value)
    # 7.0 may have been "7" before pandas met a null.
    raise ValueError


def _number(value: object) -> int | float | Decimal | None:
    """With all of its digits."""
    # To NumPy a duration is an integer.
    if isinstance(value, np.timedelta64):
        raise ValueError
    if isinstance(value, (int, np.integer, np.bool_)):
        return int(value)
    if isinstance(value, Decimal):
        return value
    if isinstance(value, str):
        text = value.strip()
        if NUMBER.fullmatch(text):
            return Decimal(text)
        if text.lower() in FLAGS:
            return FLAGS[text.lower()]
    elif is_null(value):
        return None
    elif isinstance(value, Real):
        return float(value)
    raise ValueError


def _double(value: object) -> float | None:
    if type(value) is float:
        return value
    number = _number(value)
    return None if number is None else float(number)


def _narrow(code: str, value: object) -> float | None:
    """Anyone else's tensor takes no finite number for an infinity."""
    number = _double(value)
    return None if number is None else float(struct.unpack(code, struct.pack(code, number))[0])


def _float(value: object) -> float | None:
    try:
        return _narrow("<f", value)
    except OverflowError:
        return math.copysign(math.inf, _double(value) or 0)


def _whole(least: int, most: int, value: object) -> int | None:
    number = value if type(value) is int else _number(value)
    if number is None or number != number:
        return None
    if not least <= number <= most or number != int(number):
        raise ValueError
    return int(number)


def _decimal(context: Context, scale: int, value: object) -> float | None:
    number = _number(value)
    if number is None or number != number:
        return None
    return float(context.quantize(Decimal(str(number)), Decimal(1).scaleb(-scale)))
