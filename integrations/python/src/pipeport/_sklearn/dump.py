"""A fitted estimator as plain data: JSON, with the arrays' bytes in a file beside it.

One walk serves every class. `packages/engines/sklearn/src/dump` reads what it writes.
"""

import math
import sys
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from .._json import JsonObject
from .state import LIBRARIES, is_estimator, library_of, state_of

METHODS = ("predict", "predict_proba", "decision_function", "transform", "fit_resample")
# An attribute that holds the step itself, or named steps, adds nothing to a path.
UNNAMED = (
    *("steps", "transformers", "transformers_", "transformer_list", "estimators"),
    *("named_estimators_", "best_estimator_"),
)


class Dump:
    """Each object is written once, as an entry of a table. The model's is the first."""

    def __init__(self, model: object, arrays: BinaryIO) -> None:
        self.objects: list[Any] = []
        self.entries: list[JsonObject] = []
        self.classes: dict[str, JsonObject] = {}
        self._numbers: dict[int, int] = {}
        self._arrays = arrays
        self.value(model)

    def entry(self, thing: object) -> JsonObject:
        return self.entries[self._numbers[id(thing)]]

    def versions(self) -> dict[str, str]:
        used = {name.partition(".")[0] for name in self.classes} & set(LIBRARIES)
        return {name: sys.modules[name].__version__ for name in sorted(used)}

    def value(self, thing: Any, path: str = "") -> object:
        """`path` names a step as `get_params` does: `prepare__numbers__impute`."""
        if isinstance(thing, (np.bool_, np.number, np.str_)):
            thing = thing.item()
        if isinstance(thing, float) and not math.isfinite(thing):
            return {"float": str(thing)}
        if isinstance(thing, int) and abs(thing) > 2**53:
            return {"name": str(thing)}
        if thing is None or isinstance(thing, (bool, int, float, str)):
            return thing
        if isinstance(thing, (bytes, bytearray)):
            return self._array(np.frombuffer(thing, np.uint8), path)
        if isinstance(thing, (np.ndarray, pd.Index, pd.api.extensions.ExtensionArray)):
            return self._array(np.asarray(thing), path)
        if isinstance(thing, (set, frozenset)):
            return self.value(sorted(thing, key=repr), path)
        if isinstance(thing, (list, tuple, range)):
            return self._items(thing, path)
        if isinstance(thing, Mapping):
            pairs = thing.items()
            return {"dict": [[self.value(k), self.value(v, _below(path, k))] for k, v in pairs]}
        if isinstance(thing, slice):
            return {"name": "slice"}
        name = _name_of(thing)
        return {"name": name} if name else self._object(thing, path)

    def _items(self, items: Any, path: str) -> list[object]:
        if len(items) > 1 and isinstance(items[0], str) and is_estimator(items[1]):
            return [self.value(item, _below(path, items[0])) for item in items]
        return [
            self.value(item, f"{path}[{at}]" if is_estimator(item) else path)
            for at, item in enumerate(items)
        ]

    def _array(self, array: "np.ndarray[Any, Any]", path: str) -> object:
        if array.dtype.names:
            return self.value({name: array[name] for name in array.dtype.names})
        if array.dtype.kind not in "biuf":
            return {"array": "object", "shape": array.shape, "items": self._items(array.flat, path)}
        # A typed array must start at a multiple of its item's size.
        self._arrays.write(bytes(-self._arrays.tell() % 8))
        start = self._arrays.tell()
        stored = np.dtype(np.float32 if array.dtype == np.float16 else array.dtype)
        self._arrays.write(array.astype(stored.newbyteorder("<"), copy=False).tobytes())
        return {"array": stored.name, "shape": array.shape, "start": start}

    def _object(self, thing: object, path: str) -> object:
        if id(thing) not in self._numbers:
            self._numbers[id(thing)] = len(self.objects)
            entry: JsonObject = {"class": self._class(type(thing)), "path": path}
            self.objects.append(thing)
            self.entries.append(entry)
            if is_estimator(thing):
                entry["methods"] = [name for name in METHODS if hasattr(thing, name)]
            # An estimator that is held twice takes the path that has its name.
            state = sorted(state_of(thing).items(), key=lambda pair: pair[0] not in UNNAMED)
            entry["state"] = {
                name: self.value(held, path if name in UNNAMED else _below(path, name.strip("_")))
                for name, held in state
            }
        return {"object": self._numbers[id(thing)]}

    def _class(self, own: type) -> str:
        """Lists a class and its bases, each with the names in which it replaces a base's."""
        name = f"{own.__module__}.{own.__qualname__}"
        if name not in self.classes:
            bases = [base for base in own.__mro__[1:] if base is not object]
            inherited = {each for base in bases if library_of(base) for each in vars(base)}
            self.classes[name] = {
                "bases": [self._class(base) for base in bases],
                "overrides": sorted(inherited & set(vars(own))),
            }
        return name


def _below(path: str, name: object) -> str:
    return f"{path}__{name}" if path else str(name)


def _name_of(thing: object) -> str | None:
    """What stands for a function, a type or a constant."""
    if thing is pd.NA:
        return "pandas.NA"
    if isinstance(thing, np.dtype) or (isinstance(thing, type) and not is_estimator(thing)):
        return np.dtype(thing).name
    if isinstance(thing, type) or (callable(thing) and hasattr(thing, "__name__")):
        return f"{getattr(thing, '__module__', None) or 'numpy'}.{thing.__name__}"
    return None
