"""A frame, a Series, an array or a scalar, of cells."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .cells import Cell, Untraceable, apply, outcome, where

Labelled = (pd.DataFrame, pd.Series)


class Symbolic(np.lib.mixins.NDArrayOperatorsMixin):
    """Its operators are NumPy's ufuncs. `Traced` adds the methods."""

    # So that pandas leaves `frame + symbolic` to this class.
    __pandas_priority__ = 5000
    held: Any

    def __init__(self, held: Any) -> None:
        vars(self)["held"] = held

    def wrapped(self, value: Any) -> Any:
        if isinstance(value, (list, tuple)):
            return type(value)(map(self.wrapped, value))
        if isinstance(value, Iterator):
            return map(self.wrapped, value)
        if isinstance(value, Labelled):
            return type(self)(value if _holds_objects(value) else value.astype(object))
        if isinstance(value, np.ndarray):
            return type(self)(objects(value))
        return type(self)(value) if isinstance(value, Cell) else value

    def rearranged(self, function: Callable[..., Any], /, *given: Any, **named: Any) -> Any:
        """For a function that moves cells about and never looks at one."""
        return self.wrapped(function(*unwrapped(given), **unwrapped(named)))

    def each(self, function: Callable[..., object], *operands: Any, axis: object = None) -> Any:
        """Applies a function to the cells, with pandas' labels and NumPy's broadcasting."""
        held = [unwrapped(operand) for operand in operands]
        labelled = [own for own in held if isinstance(own, Labelled)]
        like = max(labelled, key=lambda own: own.ndim, default=None)
        arrays = [objects(_aligned(own, like, axis)) for own in held]
        cells = np.frompyfunc(function, len(arrays), 1)(*arrays)
        if like is None or np.shape(cells) != like.shape:
            return self.wrapped(cells)
        labels = {"columns": like.columns} if like.ndim == 2 else {"name": like.name}
        return self.wrapped(type(like)(cells, like.index, dtype=object, **labels))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *given: Any, **named: Any) -> Any:
        (out,), applies = named.pop("out", (None,)), named.pop("where", True)
        if method != "__call__" or named or ufunc.nout > 1:
            raise Untraceable(f"calls {ufunc.__name__} in a way that is not traced")
        if ufunc is np.matmul:
            return self.product(*given)
        result = self.each(partial(apply, ufunc.__name__), *given)
        if out is None:
            if applies is not True:
                raise Untraceable("leaves some values unset")
            return result
        if applies is not True:
            result = self.each(where, applies, result, out)
        return out.become(result) if isinstance(out, Symbolic) else result

    def product(self, left: Any, right: Any) -> Any:
        a, b = objects(unwrapped(left)), objects(unwrapped(right))
        columns = (a[..., at, None] if b.ndim == 2 else a[..., at] for at in range(len(b)))
        terms = [self.each(partial(apply, "multiply"), *pair) for pair in zip(columns, b)]
        return sum(terms[1:], terms[0])

    def become(self, other: "Symbolic") -> "Symbolic":
        """In place, as an array's views must see it."""
        if isinstance(self.held, np.ndarray):
            self.held[...] = objects(other.held)
        elif isinstance(self.held, Cell):
            return other
        else:
            vars(self)["held"] = other.held
        return self

    def __getitem__(self, key: Any) -> Any:
        return Indexer(self, None)[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        Indexer(self, None)[key] = value

    def __delitem__(self, key: Any) -> None:
        del self.held[key]

    def __len__(self) -> int:
        return len(self.held)

    def __iter__(self) -> Iterator[Any]:
        return map(self.wrapped, self.held)

    def __bool__(self) -> bool:
        if not isinstance(self.held, Cell):
            raise Untraceable("takes a branch by the whole batch")
        return outcome(self.held)

    def __array__(self, *_: object, **__: object) -> "np.ndarray[Any, Any]":
        raise Untraceable("hands the data to code that is not traced")

    def __hash__(self) -> int:
        raise Untraceable("looks a value up in a way that is not traced")

    def __str__(self) -> str:
        raise Untraceable("formats a value")


class Indexer:
    """Brackets, `loc` or `iloc`. A mask can pick the cells to set, but no rows to keep."""

    def __init__(self, owner: Symbolic, name: str | None) -> None:
        self.owner, self.real = owner, getattr(owner.held, name) if name else owner.held

    def __getitem__(self, key: Any) -> Any:
        if any(isinstance(part, Symbolic) for part in _parts(key)):
            raise Untraceable("picks rows by the data")
        return self.owner.wrapped(self.real[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        mask, *others = _parts(key)
        if isinstance(mask, Symbolic):
            key = (slice(None), *others) if others else slice(None)
            is_new = others and isinstance(others[0], str) and others[0] not in self.owner.held
            old = np.nan if is_new else self.real[key]
            flags = objects(mask.held)
            by_row = flags[:, None] if flags.ndim < np.ndim(old) else mask
            value = self.owner.each(where, by_row, value, old)
        self.real[key] = unwrapped(value)
        if isinstance(self.owner.held, Labelled):
            self.owner.become(self.owner.wrapped(self.owner.held))


def unwrapped(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return type(value)(map(unwrapped, value))
    if isinstance(value, dict):
        return {key: unwrapped(own) for key, own in value.items()}
    return value.held if isinstance(value, Symbolic) else value


def is_symbolic(value: object) -> bool:
    if isinstance(value, (list, tuple, dict)):
        return any(map(is_symbolic, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Symbolic)


def objects(value: Any) -> "np.ndarray[Any, Any]":
    """NumPy's scalars stay such, as their dtypes count."""
    if not isinstance(value, (np.ndarray, np.generic, pd.Index, *Labelled)):
        return np.array(value, object)
    array = np.asarray(value)
    if array.dtype == object:
        return array
    return np.array(list(array.flat), object).reshape(array.shape)


def _holds_objects(labelled: Any) -> bool:
    return bool(np.all(labelled.dtypes == np.dtype(object)))


def _parts(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def _aligned(operand: Any, like: Any, axis: object) -> Any:
    """Beside a frame, a Series stands for its columns, unless the axis says otherwise."""
    if not isinstance(operand, Labelled) or operand is like:
        return operand
    if operand.ndim < like.ndim and axis in (0, "index"):
        return objects(operand)[:, None]
    own, wanted = operand.axes[-1], like.axes[-1]
    if len(own) != len(wanted) or set(own) != set(wanted):
        raise Untraceable("computes with two tables whose labels differ")
    return operand[wanted] if operand.ndim == 2 else operand.loc[wanted]
