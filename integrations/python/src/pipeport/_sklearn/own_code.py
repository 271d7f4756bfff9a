"""What a dump lacks until the model has been seen to run: traces, and CatBoost's categories."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.preprocessing import FunctionTransformer

from .._errors import InputError
from .._json import JsonObject
from .calls import Call, first_method, watching
from .category_encoders import encoded
from .dump import Dump
from .rows import Frame, Matrix
from .state import catboost_json, library_of
from .tracing.held import METHODS, Held, estimators_in
from .tracing.rebinding import Rebinding, View
from .tracing.run import Computation, trace

ROWS_TO_WATCH, SINGLES_TO_TRY = 1000, 20
Calls = Mapping[tuple[int, str], Call]


def add_what_runs(dump: Dump, rows: Frame | Matrix, stand_ins: Mapping[Any, Any]) -> None:
    steps = list(dump.objects)
    replacements = _replacements(dump, stand_ins)
    traceable = [
        (step, method, computation)
        for step in steps
        for method in ("transform", "inverse_transform")
        if (computation := _computation(step, method, replacements.get(id(step))))
    ]
    boosters = [step for step in steps if _has_hashed_categories(step)]
    watched = [(step, method) for step, method, _ in traceable]
    watched += [(own, name) for own in boosters for name in ("predict", "predict_proba")]
    held = {id(own): own for step, _, _ in traceable for own in estimators_in(step)}.values()
    watched += [(own, name) for own in held for name in METHODS]
    if not watched:
        return
    calls = _calls(steps[0], rows, watched, rows.count if boosters else ROWS_TO_WATCH)
    for step, method, computation in traceable:
        if call := calls.get((id(step), method)):
            traced = _traced(computation, call, [Held(own, calls) for own in held])
            entry = dump.entry(step)
            entry["state"][f"{method}_trace"] = dump.value(traced, entry["path"])
    for booster in boosters:
        if call := calls.get((id(booster), "predict")) or calls.get((id(booster), "predict_proba")):
            _name_categories(dump, booster, call.given)


def _replacements(dump: Dump, stand_ins: Mapping[Any, Any]) -> dict[int, Callable[..., Any]]:
    """By the id of the step. A path names both a template and the copy that was fitted."""
    found: dict[int, Callable[..., Any]] = {}
    for key, function in stand_ins.items():
        paths = {own["path"] for own, step in zip(dump.entries, dump.objects) if step is key}
        paths |= {key} if isinstance(key, str) else set()
        steps = [step for own, step in zip(dump.entries, dump.objects) if own["path"] in paths]
        if not any(hasattr(step, "transform") for step in steps):
            raise InputError(f"stand_ins has {key!r}, which is no transformer of this model.")
        if not callable(function):
            raise InputError(f"The stand-in for {key!r} must be a function of that step's input.")
        found |= {id(step): function for step in steps}
    return found


def _computation(step: Any, method: str, stand_in: Any) -> Callable[[Call], Computation] | None:
    if stand_in and method == "transform":
        return lambda _: lambda rebinding, rows: rebinding.of(stand_in)(rows)
    if not hasattr(type(step), method):
        return None
    if isinstance(step, FunctionTransformer):
        if (step.func if method == "transform" else step.inverse_func) is None:
            return None
        return lambda _: lambda rebinding, rows: _function_of(step, method, rebinding, rows)
    libraries = set(map(library_of, type(step).__mro__)) - {None}
    if libraries == {"category_encoders"} and library_of(type(step)) and method == "transform":
        return lambda call: lambda _, rows: encoded(step, call.given, rows)
    if libraries:
        return None
    return lambda _: lambda rebinding, rows: getattr(View(step, rebinding), method)(rows)


def _function_of(step: Any, method: str, rebinding: Rebinding, rows: Any) -> Any:
    forward, inverse = (step.func, step.kw_args), (step.inverse_func, step.inv_kw_args)
    function, named = forward if method == "transform" else inverse
    checked = rows.to_numpy() if step.validate else rows
    return rebinding.of(function)(checked, **rebinding.of(named or {}))


def _traced(computation: Callable[[Call], Computation], call: Call, held: list[Held]) -> JsonObject:
    if call.error:
        return {"error": f"{type(call.error).__name__}: {call.error}".partition("\n")[0]}
    return trace(computation(call), call.given, call.result, held)


def _calls(model: Any, rows: Frame | Matrix, watched: list[tuple[Any, str]], count: int) -> Calls:
    """Of the first batch that the model takes, or else of the last that it was given."""
    singles = [[at] for at in range(min(rows.count, SINGLES_TO_TRY))]
    offered = [(step, name) for step, name in watched if hasattr(step, name)]
    for positions in [range(min(rows.count, count)), *singles]:
        with watching(offered) as calls, suppress(Exception):
            first_method(model)(rows.take(positions))
            break
    return calls


def _has_hashed_categories(step: Any) -> bool:
    is_catboost = "catboost" in map(library_of, type(step).__mro__)
    return is_catboost and hasattr(step, "is_fitted") and bool(step.is_fitted() and _places(step))


def _places(booster: Any) -> list[int]:
    return list(booster.get_cat_feature_indices())


def _name_categories(dump: Dump, booster: Any, rows: Any) -> None:
    from catboost import CatBoostError, Pool

    names = booster.feature_names_
    is_named = set(names) <= set(getattr(rows, "columns", ()))
    rows = rows[names].dropna(subset=[names[at] for at in _places(booster)]) if is_named else rows
    # Rows that CatBoost will not take name nothing, and the reader then says what it lacks.
    with suppress(CatBoostError):
        pool = Pool(rows, np.zeros(len(rows)), cat_features=_places(booster))
        dump.entry(booster)["state"]["model_"] = dump.value(catboost_json(booster, pool))
