"""Copies of a user's functions that see stand-ins. Nothing of the user's or a library's changes."""

import builtins
import inspect
import sys
import types
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from ..state import LIBRARIES
from .cells import Untraceable
from .stand_ins import STAND_INS, Members, Table
from .traced import checked

NOT_THE_USERS = {*LIBRARIES, "numpy", "pandas", "scipy", *sys.stdlib_module_names} - {"__main__"}
# A trace would keep what these gave on the day of the export.
FLEETING = {"now", "utcnow", "today", "random"}


def is_users(thing: object) -> bool:
    return str(getattr(thing, "__module__", "")).partition(".")[0] not in NOT_THE_USERS


class Rebinding:
    def __init__(self, more: Iterable[tuple[object, object]]) -> None:
        """`more` pairs other things with their stand-ins."""
        self._copies: dict[int, Any] = {id(real): own for real, own in [*STAND_INS, *more]}

    def of(self, thing: Any) -> Any:
        if id(thing) in self._copies:
            return self._copies[id(thing)]
        if isinstance(thing, types.ModuleType):
            return View(thing, self)
        if isinstance(thing, types.FunctionType) and is_users(thing):
            return self._function(thing)
        if isinstance(thing, types.MethodType) and is_users(thing.__func__):
            return partial(self.of(thing.__func__), View(thing.__self__, self))
        if isinstance(thing, partial):
            return partial(self.of(thing.func), *thing.args, **thing.keywords)
        if type(thing) is list and any(id(own) in self._copies for own in thing):
            return [self.of(own) for own in thing]
        if type(thing) is dict:
            return Table({key: self.of(own) for key, own in thing.items()})
        return Members(thing) if isinstance(thing, (set, frozenset)) else thing

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        codes = list(_codes(function.__code__))
        names = {name for code in codes for name in code.co_names}
        words = {own for code in codes for own in code.co_consts if isinstance(own, str)}
        for name in FLEETING & (names | words - {"random"}):
            raise Untraceable(f"uses {name!r} in {function.__name__}, whose value does not last")
        scope: dict[str, Any] = {"__builtins__": vars(builtins) | {"__import__": self._import}}
        cells = tuple(types.CellType() for _ in function.__closure__ or ())
        copy = types.FunctionType(function.__code__, scope, None, function.__defaults__, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        self._copies[id(function)] = copy
        known = vars(builtins) | function.__globals__
        scope.update({name: self.of(known[name]) for name in names & known.keys()})
        for cell, own in zip(cells, function.__closure__ or ()):
            cell.cell_contents = self.of(own.cell_contents)
        return copy

    def _import(self, *given: Any) -> Any:
        return self.of(builtins.__import__(*given))


class View:
    """A module or an object, whose attributes come rebound. What is set on it stays here."""

    def __init__(self, real: object, rebinding: Rebinding) -> None:
        self.__real, self.__rebinding = real, rebinding

    def __getattr__(self, name: str) -> Any:
        if name == "_validate_data":
            return checked
        # scikit-learn wraps a class's transform, for set_output.
        own = getattr(self.__real, name)
        if isinstance(own, types.MethodType) and own.__self__ is self.__real and is_users(own):
            return partial(self.__rebinding.of(inspect.unwrap(own.__func__)), self)
        return self.__rebinding.of(own)


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _codes(inner)
