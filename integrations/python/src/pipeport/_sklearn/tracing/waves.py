"""Tables of the sines and cosines of a small integer, such as an hour, as NumPy computes them.

The sines of 2 and of 10 o'clock differ only in their last bits, by which a tree may still split.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._json import JsonObject
from ..columns import Column

MOST_KEYS = 400
WAVES = ("sin", "cos")
EXACT = ("add", "subtract", "multiply", "divide", "negative", "radians", "deg2rad", *WAVES)
RANGES = {
    **{"hour": range(24), "minute": range(60), "second": range(60), "weekday": range(7)},
    **{"day": range(1, 32), "month": range(1, 13), "quarter": range(1, 5)},
    **{"day_of_year": range(1, 367), "iso_week": range(1, 54)},
}


class Tabulated(NamedTuple):
    source: int | None
    """The step whose values are the keys. None for a constant."""
    values: Any


def add_tables(steps: Sequence[JsonObject], inputs: Sequence[Column]) -> None:
    if not any(step["name"] in WAVES for step in steps):
        return
    known: dict[int, Tabulated] = {}
    for at, step in enumerate(steps):
        operands = [known[each] for each in step["of"] if each in known]
        sources = {each.source for each in operands} - {None}
        if step["name"] == "constant" and isinstance(step["value"], float):
            known[at] = Tabulated(None, step["value"])
        elif keys := _keys_of(step, steps, inputs):
            known[at] = Tabulated(at, np.array(keys, float))
        elif step["name"] in EXACT and len(operands) == len(step["of"]) and len(sources) == 1:
            [source] = sources
            with np.errstate(all="ignore"):
                values = getattr(np, step["name"])(*(each.values for each in operands))
            known[at] = Tabulated(source, values)
            if step["name"] in WAVES and source is not None:
                step["table"] = {"of": source, "keys": known[source].values, "values": values}


def _keys_of(step: JsonObject, steps: Sequence[JsonObject], inputs: Sequence[Column]) -> range:
    """The integers that a step is likely to give, if they are few."""
    keys = RANGES.get(step["name"], range(0))
    if step["name"] == "input":
        series = inputs[step["place"]].series
        seen = series.dropna() if pd.api.types.is_numeric_dtype(series) else series[:0]
        if len(seen) > 0 and all(float(each).is_integer() for each in seen):
            keys = range(min(int(seen.min()), 0), int(seen.max()) + 1)
    elif step["name"] == "remainder":
        divisor = steps[step["of"][1]].get("value")
        keys = range(int(divisor)) if isinstance(divisor, float) and divisor.is_integer() else keys
    return keys if keys.stop - keys.start <= MOST_KEYS else range(0)
