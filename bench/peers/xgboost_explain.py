"""Fits XGBoost, and times its contributions on one thread: python xgboost_explain.py FOLDER TREES DEPTH ROWS

FOLDER gets `model.ubj` and the rows that were explained.
"""

import json
import sys
import time
import timeit
from pathlib import Path

import numpy
import xgboost

COLUMNS, FITTED, SHOWN, RUNS = 20, 50_000, 100, 3


def main() -> None:
    folder, (trees, depth, count) = Path(sys.argv[1]), map(int, sys.argv[2:])
    random = numpy.random.default_rng(0)
    features = random.normal(size=(FITTED + count, COLUMNS))
    label = numpy.sin(features).sum(axis=1) + features[:, 0] * features[:, 1] + random.normal(size=len(features))
    params = {"max_depth": depth, "eta": 0.1, "nthread": 1}
    booster = xgboost.train(params, xgboost.DMatrix(features[:FITTED], label[:FITTED]), trees)
    booster.save_model(folder / "model.ubj")
    (folder / "rows.jsonl").write_text("".join(json.dumps({"X": row}) + "\n" for row in features[FITTED:].tolist()))

    rows = xgboost.DMatrix(features[FITTED:], nthread=1)
    timer = timeit.Timer(lambda: booster.predict(rows, pred_contribs=True), timer=time.process_time)
    rate = count / min(timer.repeat(RUNS, 1))
    values = booster.predict(rows.slice(list(range(SHOWN))), pred_contribs=True).ravel().tolist()
    print(json.dumps({"rate": rate, "values": values, "version": xgboost.__version__}))


if __name__ == "__main__":
    main()
