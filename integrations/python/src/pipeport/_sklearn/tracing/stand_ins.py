"""Functions that ask their arguments nothing, such as `pandas.concat`, and so must be replaced."""

import builtins
import math
import re
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import validation

from . import operations
from .cells import ROWS, Cell, Untraceable, apply, cell_of, guard
from .symbolic import is_symbolic, objects, unwrapped
from .tables import Dummies
from .texts import Texts
from .traced import Traced, checked

ANY = Traced(None)
PYTHON_TYPES = {"bool": bool, "int": int, "str": str, "timedelta": pd.Timedelta}
MATH = {
    **{name: name for name in ("log", "log1p", "log2", "log10", "exp", "expm1", "sqrt", "hypot")},
    **{name: name for name in ("sin", "cos", "tan", "tanh", "floor", "ceil", "radians", "isnan")},
    **{"asin": "arcsin", "acos": "arccos", "atan": "arctan", "atan2": "arctan2", "pow": "power"},
}


class StandIn:
    """Calls the real one where no argument is traced, unless it `makes` what later will be."""

    def __init__(self, real: Any, traced: Any, makes: bool = False) -> None:
        self.original, self._traced, self._makes = real, traced, makes

    def __call__(self, *given: Any, **named: Any) -> Any:
        plain = {name: _real(own) for name, own in named.items()}
        if is_symbolic([given, named]):
            return self._traced(*map(_real, given), **plain)
        made = self.original(*map(_real, given), **plain)
        return ANY.wrapped(made) if self._makes and np.shape(made)[:1] in ((0,), (ROWS,)) else made

    def __getitem__(self, key: Any) -> Any:
        return (
            ANY.rearranged(self.original.__getitem__, key)
            if is_symbolic(key)
            else self.original[key]
        )

    def __getattr__(self, name: str) -> Any:
        # NumPy takes anything that has a dtype for one, so `dtype=float` still works.
        return np.dtype(self.original) if name == "dtype" else getattr(self.original, name)


def _real(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_real, value))
    return value.original if isinstance(value, StandIn) else value


class Table(dict[Any, Any]):
    """A dict in which a traced value can be looked up."""

    def get(self, key: Any, default: Any = None) -> Any:
        if not isinstance(key, Traced):
            return super().get(key, default)
        return Traced(operations.looked_up(key.held, self, default))

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, Traced):
            return super().__getitem__(key)
        guard(unwrapped(~key.isin(self)), "a key is not in its dict")
        return self.get(key)

    def __contains__(self, key: object) -> bool:
        return bool(key.isin(self)) if isinstance(key, Traced) else super().__contains__(key)


class Members(frozenset[Any]):
    def __contains__(self, key: object) -> bool:
        return bool(key.isin(self)) if isinstance(key, Traced) else super().__contains__(key)


def _array(rows: Any, dtype: Any = None, copy: object = None) -> Any:
    return ANY.wrapped(objects(unwrapped(rows))).to_numpy(dtype)


def _labelled(real: type) -> Callable[..., Any]:
    def make(*given: Any, dtype: Any = None, **named: Any) -> Any:
        made = ANY.rearranged(real, *given, **named)
        return made if dtype is None else made.astype(dtype)

    return make


def _to_datetime(arg: Any, unit: Any = None, format: Any = None, errors: object = None) -> Any:
    return arg.each(partial(operations.to_datetime, unit=unit, format=format), arg)


def _to_numeric(arg: Any, errors: object = None) -> Any:
    return arg.each(partial(operations.to_numeric, coerces=errors == "coerce"), arg)


def _cut(
    x: Any, bins: Any, right: bool = True, labels: Any = None, include_lowest: bool = False
) -> Any:
    if not isinstance(bins, (Sequence, np.ndarray)) or labels is None:
        raise Untraceable("cuts without edges or without labels")
    bin_of = partial(operations.binned, edges=list(bins), right=right, lowest=include_lowest)
    numbers = x.each(bin_of, x)
    return numbers if labels is False else numbers.map(dict(enumerate(labels)))


def _isinstance(value: Any, classes: Any) -> bool:
    held = unwrapped(value) if isinstance(value, Traced) else value
    if not isinstance(held, Cell):
        return isinstance(held, classes)
    own = pd.Timestamp if "datetime" in held.kind else PYTHON_TYPES.get(held.kind, float)
    return issubclass(own, classes) and (own is not str or bool(value.notna()))


def _len(value: Any) -> Any:
    is_text = isinstance(value, Traced) and isinstance(value.held, Cell)
    return Texts(value).len() if is_text else len(value)


def _extreme(beats: str) -> Callable[..., Any]:
    """Python keeps the first unless a later one beats it, so a NaN wins only in first place."""

    def better(best: Any, other: Any) -> Cell:
        return apply("where", apply(beats, other, best), other, best)

    def extreme(*given: Any) -> Any:
        values = given if len(given) > 1 else given[0]
        return Traced(cell_of(reduce(better, map(unwrapped, values))))

    return extreme


def _math(name: str) -> Callable[..., Any]:
    def function(*given: Any) -> Any:
        cell = apply(name, *unwrapped(given))
        guard(unwrapped(~Traced(apply("isfinite", cell))), f"its {name} is not finite")
        return Traced(cell)

    return function


def _validate_data(_: object, X: Any, **named: Any) -> Any:
    return checked(X, **named)


def _vectorize(function: Callable[..., Any], otypes: object = None) -> Callable[..., Any]:
    return lambda rows: rows.to_numpy().map(function)


STAND_INS: list[tuple[Any, Any]] = [
    *((real, StandIn(real, _array)) for real in (np.array, np.asarray, np.asanyarray)),
    *((real, StandIn(real, real, True)) for real in (np.zeros, np.ones, np.empty, np.full)),
    *((real, StandIn(real, _labelled(real), True)) for real in (pd.DataFrame, pd.Series)),
    *((real, StandIn(real, Traced.isna)) for real in (pd.isna, pd.isnull)),
    *((real, StandIn(real, Traced.notna)) for real in (pd.notna, pd.notnull)),
    *((own, StandIn(own, partial(Traced.astype, dtype=own))) for own in (float, int, bool, str)),
    *((getattr(math, own), StandIn(getattr(math, own), _math(MATH[own]))) for own in MATH),
    *(
        (real, StandIn(real, traced))
        for real, traced in [
            (np.c_, np.column_stack),
            (pd.concat, partial(ANY.rearranged, pd.concat)),
            (pd.to_datetime, _to_datetime),
            (pd.to_numeric, _to_numeric),
            (pd.cut, _cut),
            (re.sub, lambda pattern, repl, string: Texts(string).replace(pattern, repl, True)),
            (pd.get_dummies, Dummies),
            (pd.merge, Traced.merge),
            (builtins.isinstance, _isinstance),
            (builtins.len, _len),
            (builtins.min, _extreme("less")),
            (builtins.max, _extreme("greater")),
            (validation.check_array, checked),
            (getattr(validation, "validate_data", _validate_data), _validate_data),
        ]
    ),
    (np.vectorize, _vectorize),
    (validation.check_is_fitted, lambda *_, **__: None),
]
