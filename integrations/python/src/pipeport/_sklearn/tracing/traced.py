"""The methods of a frame, a Series and an array, and the functions that NumPy hands to them."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from . import operations
from .cells import Cell, Untraceable, apply, cell_of, every_branch, guard, is_null, where
from .symbolic import Indexer, Symbolic, objects, unwrapped
from .tables import merged
from .texts import Texts
from .times import Times

# These only move cells about, or tell of the shape.
STRUCTURE = {
    *("T", "columns", "empty", "index", "name", "ndim", "shape", "size", "values"),
    *("add_prefix", "add_suffix", "copy", "drop", "filter", "flatten", "get", "insert", "items"),
    *("join", "keys", "pop", "ravel", "reindex", "rename", "reset_index", "reshape", "set_axis"),
    *("squeeze", "to_frame", "to_list", "tolist", "transpose"),
}
ARRANGERS = {
    *("append", "atleast_2d", "column_stack", "concatenate", "copy", "delete", "expand_dims"),
    *("hstack", "ndim", "ravel", "reshape", "shape", "squeeze", "stack", "transpose", "vstack"),
}
OPERATORS = {
    **{"add": "add", "sub": "subtract", "subtract": "subtract", "mul": "multiply"},
    **{"multiply": "multiply", "div": "divide", "divide": "divide", "truediv": "divide"},
    **{"floordiv": "floor_divide", "mod": "remainder", "pow": "power", "eq": "equal"},
    **{"ne": "not_equal", "lt": "less", "le": "less_equal", "gt": "greater", "ge": "greater_equal"},
}
REDUCTIONS = {"all", "any", "count", "max", "mean", "min", "prod", "std", "sum", "var"}
DTYPES = {"int": "int64", "float": "float64", "str": "object", "timedelta": "timedelta64[ns]"}


class Traced(Symbolic):
    def __getattr__(self, name: str) -> Any:
        held = self.held
        if isinstance(held, Cell) and not name.startswith("_"):
            return getattr(Texts(self) if held.kind == "str" else Times(self), name)
        if not hasattr(held, name) and name not in ("dt", "str") or name.startswith("_"):
            raise AttributeError(name)
        if name in ("dt", "str"):
            return Times(self) if name == "dt" else Texts(self)
        if name in ("loc", "iloc"):
            return Indexer(self, name)
        if name in STRUCTURE:
            real = getattr(held, name)
            return partial(self.rearranged, real) if callable(real) else self.wrapped(real)
        if name in OPERATORS:
            operator = partial(apply, OPERATORS[name])
            return lambda other, axis=None: self.each(operator, self, other, axis=axis)
        if name in REDUCTIONS:
            is_pandas = not isinstance(held, np.ndarray)
            return partial(self.reduced, name, skipna=is_pandas, ddof=int(is_pandas))
        if hasattr(type(held), name):
            raise Untraceable(f"uses {name}, which is not traced")
        return self[name]

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self.held, name, unwrapped(value))

    def __getitem__(self, key: Any) -> Any:
        return Texts(self)[key] if isinstance(self.held, Cell) else super().__getitem__(key)

    def __contains__(self, item: Any) -> bool:
        if isinstance(self.held, Cell):
            return bool(Texts(self).contains(item, regex=False))
        return item in self.held.keys()

    def __round__(self, decimals: int = 0) -> Any:
        if decimals and isinstance(self.held, Cell):
            raise Untraceable("rounds by Python's decimal rule")
        return self.round(decimals)

    def __array_function__(self, function: Any, _: object, given: Any, named: Any) -> Any:
        name = function.__name__
        if name in ARRANGERS:
            return self.rearranged(function, *given, **named)
        bare = {"amax": "max", "amin": "min"}.get(name, name.removeprefix("nan"))
        if bare in REDUCTIONS:
            first, *others = given
            skips = name.startswith("nan") or not isinstance(unwrapped(first), (np.ndarray, list))
            return self.wrapped(objects(unwrapped(first))).reduced(
                bare, *others, **{"skipna": skips, "ddof": 0, **named}
            )
        if name not in FUNCTIONS:
            raise Untraceable(f"calls numpy.{name}, which is not traced")
        return FUNCTIONS[name](self, *given, **named)

    @property
    def dtypes(self) -> Any:
        """Of a frame with no rows, which stands for this one."""
        return self._blank().dtypes

    @property
    def dtype(self) -> Any:
        return np.result_type(*self._blank().dtypes)

    def _blank(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.held)
        kinds = (cell_of(value).kind for value in frame.iloc[0])
        names = ["datetime64[ns]" if "datetime" in own else DTYPES.get(own, own) for own in kinds]
        return frame.iloc[:0].astype(dict(zip(frame.columns, names)))

    def select_dtypes(self, include: Any = None, exclude: Any = None) -> Any:
        return self[self._blank().select_dtypes(include, exclude).columns]

    def to_numpy(self, dtype: Any = None, copy: bool = False, na_value: object = None) -> Any:
        array = self.wrapped(objects(self.held).copy()).fillna(na_value)
        return array if dtype is None else array.astype(dtype)

    def astype(self, dtype: Any, copy: object = None) -> Any:
        if isinstance(dtype, Mapping):
            return self._by_column(dtype, Traced.astype)
        return self.each(partial(operations.cast, dtype=getattr(dtype, "original", dtype)), self)

    def assign(self, /, **columns: Any) -> Any:
        result = self.copy()
        for name, value in columns.items():
            result[name] = value(result) if callable(value) else value
        return result

    merge = merged

    def pipe(self, function: Callable[..., Any], *given: Any, **named: Any) -> Any:
        return function(self, *given, **named)

    def isna(self) -> Any:
        return self.each(is_null, self)

    def notna(self) -> Any:
        return ~self.isna()

    isnull, notnull = isna, notna

    def abs(self) -> Any:
        return np.absolute(self)

    def dot(self, other: Any) -> Any:
        return self.product(self, other)

    def round(self, decimals: int = 0) -> Any:
        return self.each(partial(operations.rounded, decimals=decimals), self)

    def isin(self, values: Any) -> Any:
        return self.each(partial(operations.is_in, members=list(values)), self)

    def between(self, left: Any, right: Any, inclusive: str = "both") -> Any:
        above = self >= left if inclusive in ("both", "left") else self > left
        return above & (self <= right if inclusive in ("both", "right") else self < right)

    def fillna(self, value: Any, inplace: bool = False) -> Any:
        if isinstance(value, (Mapping, pd.Series)) and self.held.ndim == 2:
            return self._kept(self._by_column(value, Traced.fillna), inplace)
        return self._kept(self.each(operations.filled, self, value), inplace)

    def clip(
        self, lower: Any = None, upper: Any = None, axis: Any = None, inplace: bool = False
    ) -> Any:
        return self._kept(self.each(operations.clipped, self, lower, upper, axis=axis), inplace)

    def where(self, cond: Any, other: Any = math.nan, inplace: bool = False) -> Any:
        test = cond(self) if callable(cond) else cond
        return self._kept(self.each(where, test, self, other, axis=0), inplace)

    def mask(self, cond: Any, other: Any = math.nan, inplace: bool = False) -> Any:
        return self.where(~(cond(self) if callable(cond) else cond), other, inplace)

    def replace(self, to_replace: Any, value: Any = None, inplace: bool = False) -> Any:
        if isinstance(self.held, Cell):
            return Texts(self).replace(to_replace, value)
        table = to_replace
        if not isinstance(table, Mapping):
            keys = table if isinstance(table, list) else [table]
            table = dict(zip(keys, value if isinstance(value, list) else [value] * len(keys)))
        elif any(isinstance(own, Mapping) for own in table.values()):
            return self._kept(self._by_column(table, Traced.replace), inplace)
        elif value is not None:
            by_column = self._by_column(table, lambda own, old: own.replace(old, value))
            return self._kept(by_column, inplace)
        return self._kept(self.each(partial(operations.replaced, table=table), self), inplace)

    def map(self, arg: Any) -> Any:
        if callable(arg):
            return self.each(lambda cell: every_branch(partial(self._on, arg, cell)), self)
        default = arg.default_factory() if hasattr(arg, "default_factory") else math.nan
        return self.each(partial(operations.looked_up, table=arg, otherwise=default), self)

    applymap = map

    def apply(self, func: Callable[..., Any], axis: Any = 0, **named: Any) -> Any:
        if isinstance(func, np.ufunc):
            return func(self)
        function = partial(func, **named)
        if self.held.ndim == 1:
            return self.map(function)
        if axis in (0, "index"):
            return self.rearranged(
                pd.DataFrame, {name: function(own) for name, own in self.items()}
            )
        cells = [every_branch(partial(self._on, function, row)) for _, row in self.held.iterrows()]
        return self.wrapped(pd.Series(cells, self.held.index, object))

    def reduced(
        self, name: str, axis: Any = None, *, skipna: bool, ddof: int, keepdims: bool = False
    ) -> Any:
        cells = objects(self.held)
        reduce = partial(operations.reduced, name, skips_nulls=skipna, ddof=ddof)
        if axis not in (1, -1, "columns") or cells.ndim == 1:
            return self.wrapped(reduce(list(cells.flat)))
        each = np.array([reduce(list(row)) for row in cells], object)
        if isinstance(self.held, pd.DataFrame):
            return self.wrapped(pd.Series(each, self.held.index))
        return self.wrapped(each[:, None] if keepdims else each)

    def _on(self, function: Callable[..., Any], value: Any) -> Any:
        return unwrapped(function(self.wrapped(value)))

    def _by_column(self, values: Any, change: Callable[["Traced", Any], Any]) -> Any:
        result = self.copy()
        for name, value in values.items():
            if name in self:
                result[name] = change(self[name], value)
        return result

    def _kept(self, result: Any, inplace: bool) -> Any:
        return self.become(result) if inplace else result


def _arrays(own: Traced, function: Callable[..., object], *operands: Any) -> Any:
    """These of NumPy's functions give an array for a frame too."""
    return own.each(function, *(objects(unwrapped(operand)) for operand in operands))


def _select(own: Traced, condlist: Sequence[Any], choicelist: Any, default: Any = 0) -> Any:
    for test, choice in reversed(list(zip(condlist, choicelist))):
        default = _arrays(own, where, test, choice, default)
    return default


def _clip(own: Traced, a: Any, a_min: Any = None, a_max: Any = None, **named: Any) -> Any:
    result = own.each(operations.clipped, a, named.pop("min", a_min), named.pop("max", a_max))
    return named["out"].become(result) if named else result


def _nan_to_num(own: Traced, x: Any, nan: float = 0, posinf: Any = None, neginf: Any = None) -> Any:
    def of(cell: Cell) -> Cell:
        largest = np.finfo(np.float32 if cell.kind == "float32" else float).max
        ends = {math.inf: largest if posinf is None else posinf}
        ends[-math.inf] = -largest if neginf is None else neginf
        return operations.replaced(operations.filled(cell, nan), ends)

    return _arrays(own, of, x)


def _digitize(own: Traced, x: Any, bins: Sequence[float], right: bool = False) -> Any:
    if list(bins) != sorted(bins):
        raise Untraceable("has bins that descend")
    below = "less_equal" if right else "less"

    def of(cell: Cell) -> Cell:
        return operations.folded("add", [where(apply(below, cell, edge), 0, 1) for edge in bins])

    return _arrays(own, of, x)


def _like(fill: float) -> Callable[..., Any]:
    return lambda own, a, dtype=None: own.wrapped(np.full(a.shape, fill, object))


def checked(rows: Traced, **named: Any) -> Any:
    """`check_array`, which takes no null or infinity unless it is told to."""
    array = rows.to_numpy(named.get("dtype") if isinstance(named.get("dtype"), type) else None)
    finite = named.get("ensure_all_finite", named.get("force_all_finite", True))
    for cell in array.held.flat if finite else ():
        test = apply("isinf", cell) if finite == "allow-nan" else ~Traced(apply("isfinite", cell))
        guard(unwrapped(test), "its input is not finite", raises=True)
    return array


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "where": lambda own, *operands: _arrays(own, where, *operands),
    "select": _select,
    "clip": _clip,
    "nan_to_num": _nan_to_num,
    "digitize": _digitize,
    "dot": Traced.product,
    "isin": lambda own, element, values: element.isin(values).to_numpy(),
    "norm": lambda own, x, **named: np.sqrt((x * x).to_numpy().sum(**named)),
    "zeros_like": _like(0),
    "ones_like": _like(1),
    "empty_like": _like(math.nan),
    **dict.fromkeys(("round", "around", "round_"), lambda own, a, decimals=0: a.round(decimals)),
}
