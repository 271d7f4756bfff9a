"""Fits a booster, and times it and its trees as C, on one thread: python booster_score.py FOLDER LIBRARY DEPTH ROWS RUNS

FOLDER gets the booster's own file as `model`, the rows that were timed, and the first of them alone.
"""

import hashlib
import json
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import lightgbm
import numpy
import tl2cgen
import treelite
import xgboost

COLUMNS, FITTED, KNOWN, TREES = 20, 50_000, 1000, 100
NAMES = [f"x{at}" for at in range(COLUMNS)]
Fitted = tuple[Callable[[numpy.ndarray], numpy.ndarray], treelite.Model]


def fit_xgboost(features: numpy.ndarray, label: numpy.ndarray, depth: int, path: Path) -> Fitted:
    rows = xgboost.DMatrix(features, label, feature_names=NAMES)
    booster = xgboost.train({"max_depth": depth, "eta": 0.1, "nthread": 1}, rows, TREES)
    path.write_bytes(booster.save_raw("ubj"))
    return booster.inplace_predict, treelite.frontend.from_xgboost(booster)


def fit_lightgbm(features: numpy.ndarray, label: numpy.ndarray, depth: int, path: Path) -> Fitted:
    params = {"max_depth": depth, "num_leaves": 2**depth, "num_threads": 1, "verbose": -1}
    booster = lightgbm.train(params, lightgbm.Dataset(features, label, feature_name=NAMES), TREES)
    booster.save_model(path)
    return lambda rows: booster.predict(rows, num_threads=1), treelite.frontend.from_lightgbm(booster)


def main() -> None:
    folder, library, (depth, count, runs) = Path(sys.argv[1]), sys.argv[2], map(int, sys.argv[3:])
    random = numpy.random.default_rng(0)
    # Each library is given the type that it computes in, so that it need not copy the rows.
    fit, dtype = {"XGBoost": (fit_xgboost, "float32"), "LightGBM": (fit_lightgbm, "float64")}[library]
    features = random.normal(size=(FITTED + count, COLUMNS)).astype(dtype)
    label = numpy.sin(features).sum(axis=1) + features[:, 0] * features[:, 1] + random.normal(size=len(features))
    predict, trees = fit(features[:FITTED], label[:FITTED], depth, folder / "model")
    rows = features[FITTED:]
    for name, part in {"rows.csv": rows, "known.csv": rows[:KNOWN]}.items():
        numpy.savetxt(folder / name, part, "%.17g", ",", header=",".join(NAMES), comments="")

    # Compiling takes minutes, so the library is kept with the peers.
    compiled = Path(sys.prefix, f"{hashlib.sha256((folder / 'model').read_bytes()).hexdigest()[:16]}.so")
    if not compiled.exists():
        tl2cgen.export_lib(trees, "gcc", compiled, {"parallel_comp": 8})
    predictor, matrix = tl2cgen.Predictor(compiled, nthread=1), tl2cgen.DMatrix(rows, dtype=dtype)
    peers = {library: lambda: predict(rows), "TL2cgen": lambda: predictor.predict(matrix)}
    rates = {name: count / min(timeit.repeat(score, number=1, repeat=runs)) for name, score in peers.items()}
    fastest = max(rates, key=rates.__getitem__)
    print(json.dumps({"fastest": fastest, "rate": rates[fastest], "predictions": predict(rows[:KNOWN]).tolist()}))


if __name__ == "__main__":
    main()
