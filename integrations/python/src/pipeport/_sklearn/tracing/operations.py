"""What pandas and NumPy do to one cell, where that is more than one operation."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from .cells import (
    MOST_SECONDS,
    Cell,
    Untraceable,
    apply,
    cell_of,
    guard,
    is_null,
    is_time,
    plain,
    truth,
    where,
)

PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
ISO_FORMATS = (None, "%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "ISO8601")


def cast(value: object, dtype: Any) -> Cell:
    cell, wanted = cell_of(value), pd.api.types.pandas_dtype(dtype)
    if wanted.name in ("object", "category"):
        return cell
    if wanted.kind == "M":
        return replace(as_time(cell), kind=wanted.name)
    if wanted.kind in "OU":
        return as_text(cell)
    if cell.kind == "str" and wanted.kind in "iuf":
        cell = apply("parse_number", cell, kind="float", whole=wanted.kind != "f", coerces=False)
    if cell.kind in ("str", "parts", "timedelta") or wanted.kind not in "biuf":
        raise Untraceable(f"casts a {cell.kind} to {wanted}")
    if is_time(cell):
        unit = cell.kind.partition("[")[2].split(",")[0].strip("]")
        if unit not in PER_SECOND:
            raise Untraceable("casts a time to a number whose unit is not known")
        cell = apply("multiply", replace(cell, kind="float"), PER_SECOND[unit])
    is_masked = not isinstance(wanted, np.dtype)
    if wanted.kind == "b":
        return truth(cell)
    if wanted.kind == "f":
        rounded = apply("positive", cell, kind="float32") if wanted.itemsize == 4 else None
        return replace(rounded or replace(cell, kind="float"), is_masked=is_masked, is_weak=False)
    if cell.kind != "bool":
        limits = np.iinfo(getattr(wanted, "numpy_dtype", wanted))
        own = replace(cell, is_masked=False)
        beyond = [apply("less", own, limits.min), apply("greater", own, limits.max)]
        odd = beyond if is_masked else [is_null(own), *beyond]
        guard(folded("logical_or", odd), f"a value is cast to {wanted}, which cannot hold it")
        cell = apply("trunc", cell)
    return replace(cell, kind="int", is_masked=is_masked, is_weak=False)


def to_numeric(value: object, coerces: bool) -> Cell:
    if cell_of(value).kind != "str":
        return cast(value, float)
    return apply("parse_number", value, kind="float", whole=False, coerces=coerces)


def as_text(cell: Cell) -> Cell:
    if cell.kind not in ("str", "int"):
        raise Untraceable(f"makes a text of a {cell.kind}")
    guard(is_null(cell), "a null is made a text")
    return cell if cell.kind == "str" else apply("digits", cell, kind="str")


def as_time(value: object) -> Cell:
    cell = cell_of(value)
    if cell.kind != "str" and not is_time(cell):
        raise Untraceable(f"makes a time of a {cell.kind} with no unit")
    return cell if is_time(cell) else apply("parse_time", cell, kind="datetime64")


def to_datetime(value: object, unit: str | None, format: str | None) -> Cell:
    if unit is not None:
        seconds = apply("multiply", value, 86_400 if unit == "D" else 1)
        seconds = apply("divide", seconds, PER_SECOND[unit if unit != "D" else "s"])
        is_far = apply(
            "greater", apply("absolute", replace(seconds, is_masked=False)), MOST_SECONDS
        )
        guard(is_far, "a time is beyond the years 1678 to 2261")
        return replace(seconds, kind="datetime64")
    if format not in ISO_FORMATS:
        raise Untraceable(f"parses times as {format!r}")
    return as_time(value)


def folded(name: str, values: Iterable[object]) -> Cell:
    return reduce(lambda a, b: apply(name, a, b), map(cell_of, values))


def filled(value: object, fill: object) -> Cell:
    cell = cell_of(value)
    if cell.kind == "bool" or cell_of(fill).kind == "null":
        return cell
    return replace(where(is_null(cell), fill, cell), is_masked=False)


def clipped(value: object, lowest: object, highest: object) -> Cell:
    """A bound that is null does not count."""
    cell = cell_of(value)
    for name, bound in (("less", lowest), ("greater", highest)):
        if cell_of(bound).kind != "null":
            cell = where(apply(name, replace(cell, is_masked=False), bound), bound, cell)
    return cell


def rounded(value: object, decimals: int) -> Cell:
    cell, scale = cell_of(value), 10 ** abs(decimals)
    if cell.kind in ("bool", "str") or (cell.kind == "int" and decimals >= 0):
        return cell
    there, back = ("multiply", "divide") if decimals >= 0 else ("divide", "multiply")
    return apply(back, apply("rint", apply(there, cell, scale)), scale)


def is_in(value: object, members: Iterable[object]) -> Cell:
    return apply("isin", value, keys=sorted((plain(each)[0] for each in members), key=repr))


def looked_up(value: object, table: Mapping[Any, Any], otherwise: object = math.nan) -> Cell:
    pairs = [(plain(key)[0], *plain(own)) for key, own in table.items()]
    default, default_kind = plain(otherwise)
    kinds = {default_kind, *(kind for _, _, kind in pairs)} - {"null"}
    if not kinds <= {"bool", "int", "float", "float32"} and len(kinds) > 1:
        raise Untraceable("maps to values of several types")
    kind = "float" if kinds <= {"bool", "int", "float", "float32"} else min(kinds)
    keys, values = [key for key, _, _ in pairs], [own for _, own, _ in pairs]
    return apply("map", value, kind=kind, keys=keys, values=values, otherwise=default)


def replaced(value: object, table: Mapping[Any, Any]) -> Cell:
    """A column is left alone by keys of another type."""
    cell = cell_of(value)
    fitting = {
        key: own
        for key, own in table.items()
        if plain(key)[1] == "null" or isinstance(key, str) == (cell.kind == "str")
    }
    if not fitting:
        return cell
    found, new = is_in(cell, fitting), looked_up(cell, fitting)
    if (new.kind == "str") == (cell.kind == "str"):
        return where(found, new, cell)
    if all(plain(own)[1] == "null" for own in fitting.values()):
        return where(found, None, cell)
    stays = apply("logical_not", apply("logical_or", found, is_null(cell)))
    guard(stays, "a value is not replaced, and those that are have another type")
    return new


def binned(value: object, edges: Sequence[float], right: bool, lowest: bool) -> Cell:
    """The number of the interval, or NaN outside them all."""
    cell = replace(cell_of(value), is_masked=False)
    above = "greater" if right else "greater_equal"
    passed = [apply(above, cell, edge) for edge in edges]
    starts = apply("greater_equal", cell, edges[0]) if lowest else passed[0]
    count = folded("add", [0, *(replace(test, kind="int") for test in passed[1:-1])])
    return where(passed[-1], math.nan, where(starts, count, math.nan))


def reduced(name: str, values: Sequence[object], skips_nulls: bool, ddof: int) -> Cell:
    """Of the cells of one row."""
    cells = [cell_of(each) for each in values]
    if name in ("any", "all"):
        return folded("logical_or" if name == "any" else "logical_and", map(truth, cells))
    if name in ("min", "max"):
        return folded(f"f{name}" if skips_nulls else f"{name}imum", cells)
    numbers = [replace(cell, kind="int") if cell.kind == "bool" else cell for cell in cells]

    def total(terms: Sequence[Cell], join: str = "add", neutral: int = 0) -> Cell:
        return folded(join, [filled(term, neutral) if skips_nulls else term for term in terms])

    if name in ("sum", "prod"):
        return total(numbers) if name == "sum" else total(numbers, "multiply", 1)
    present = folded("add", [where(is_null(cell), 0, 1) for cell in cells])
    count = present if skips_nulls else cell_of(len(cells))
    if name == "count":
        return present
    mean = apply("divide", total(numbers), count)
    if name == "mean":
        return mean
    # An infinite cell has a deviation of NaN, which is no null to skip.
    deviations = [(cell, apply("square", apply("subtract", cell, mean))) for cell in numbers]
    squares = folded(
        "add", [where(is_null(cell), 0, own) if skips_nulls else own for cell, own in deviations]
    )
    freedom = apply("subtract", count, ddof)
    variance = where(apply("greater", freedom, 0), apply("divide", squares, freedom), math.nan)
    return variance if name == "var" else apply("sqrt", variance)
