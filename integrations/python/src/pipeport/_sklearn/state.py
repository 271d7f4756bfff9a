"""What is written down of one object: its attributes, but for the few kinds that hide theirs."""

import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

LIBRARIES = ("sklearn", "imblearn", "category_encoders", "xgboost", "lightgbm", "catboost")
# Anyone's class may inherit from these, and be no wiser for it.
MIXINS = ("sklearn.base", "sklearn.utils")
PROPERTIES = ("classes_", "feature_names_in_", "n_features_in_", "idf_")
NODE_FIELDS = {
    **dict.fromkeys(("left_child", "right_child", "feature"), np.int32),
    **dict.fromkeys(("threshold", "weighted_n_node_samples"), np.float64),
    "missing_go_to_left": np.uint8,
}


def is_estimator(thing: object) -> bool:
    return any(hasattr(type(thing), name) for name in ("fit", "transform", "predict"))


def library_of(own: type) -> str | None:
    """The library that defines a class, if pipeport reads that one."""
    package = own.__module__.partition(".")[0]
    return package if package in LIBRARIES and not own.__module__.startswith(MIXINS) else None


def state_of(thing: Any) -> dict[str, object]:
    for base in type(thing).__mro__:
        special = SPECIAL.get(f"{base.__module__.partition('.')[0]}.{base.__name__}")
        if special:
            return special(thing)
    state = dict(getattr(thing, "__dict__", {}))
    if not any(map(library_of, type(thing).__mro__)):
        # A class of the user's own may hold anything. Its trace has the numbers that matter.
        return {name: held for name, held in state.items() if is_estimator(held)}
    return state | _derived(thing) if is_estimator(thing) else state


def _derived(estimator: Any) -> dict[str, object]:
    """What an estimator works out when asked. One that is not fitted raises instead."""
    derived = {}
    for name in PROPERTIES:
        with suppress(AttributeError, ValueError):
            derived[name] = getattr(estimator, name)
    with suppress(AttributeError, ValueError):
        derived["support_"] = estimator.get_support()
    with suppress(AttributeError, ValueError):
        derived["stop_list_"] = estimator.get_stop_words()
    with suppress(AttributeError, ValueError):
        if hasattr(estimator, "__sklearn_tags__"):
            derived["allow_nan"] = estimator.__sklearn_tags__().input_tags.allow_nan
        else:
            derived["allow_nan"] = estimator._get_tags()["allow_nan"]
    return derived


def _sparse(matrix: Any) -> dict[str, object]:
    rows = matrix.tocsr()
    return {name: getattr(rows, name) for name in ("shape", "indptr", "indices", "data")}


def _table(frame: Any) -> dict[str, object]:
    names = frame.columns if isinstance(frame, pd.DataFrame) else None
    return {"index": frame.index, "columns": names, "values": np.asarray(frame)}


def _tree(tree: Any) -> dict[str, object]:
    """A forest has a million nodes, so what only training needs is left out."""
    state = tree.__getstate__()
    nodes = {name: state["nodes"][name].astype(dtype) for name, dtype in NODE_FIELDS.items()}
    return {"nodes": nodes, "values": state["values"]}


def catboost_json(model: Any, pool: object = None) -> bytes:
    """Only with a pool does the file say which category has which hash."""
    with tempfile.TemporaryDirectory(prefix="pipeport-") as folder:
        model.save_model(str(Path(folder, "model.json")), format="json", pool=pool)
        return Path(folder, "model.json").read_bytes()


def _lightgbm(booster: Any) -> dict[str, object]:
    release = sys.modules["lightgbm"].__version__
    return {"model_": booster.model_to_string().encode(), "release": release}


def _catboost(model: Any) -> dict[str, object]:
    if not model.is_fitted():
        return {}
    return {"model_": catboost_json(model), "classes_": model.classes_}


SPECIAL: dict[str, Callable[[Any], dict[str, object]]] = {
    "pandas.NDFrame": _table,
    "scipy._spbase": _sparse,
    "scipy.spmatrix": _sparse,
    "scipy.BSpline": lambda spline: {"t": spline.t, "c": spline.c, "k": spline.k},
    "sklearn.Tree": _tree,
    "xgboost.Booster": lambda booster: {"model_": booster.save_raw("ubj")},
    "lightgbm.Booster": _lightgbm,
    "catboost.CatBoost": _catboost,
}
