"""One step of the benchmark of an unpruned forest, in a scratch folder: python sklearn_forest.py STEP"""

import json
import os
import subprocess
import sys
import time
import timeit
from contextlib import suppress
from pathlib import Path

import joblib
import numpy
import psutil

TRAIN_ROWS, LATER_ROWS, KNOWN_ROWS = 50_000, 50_000, 1000


def fit() -> dict:
    from sklearn.datasets import make_classification
    from sklearn.ensemble import RandomForestClassifier

    rows, labels = make_classification(TRAIN_ROWS + LATER_ROWS, 20, n_informative=10, flip_y=0.1, random_state=0)
    train, later = rows[:TRAIN_ROWS], rows[TRAIN_ROWS:]
    forest = RandomForestClassifier(100, random_state=0).fit(train, labels[:TRAIN_ROWS])
    joblib.dump((forest, train, later), "forest.joblib")
    for name, some in (("known", later[:KNOWN_ROWS]), ("later", later)):
        Path(f"{name}.jsonl").write_text("".join(json.dumps({"X": row}) + "\n" for row in some.tolist()))
    return {"nodes": sum(tree.tree_.node_count for tree in forest.estimators_)}


def export() -> None:
    import pipeport

    forest, train, _ = joblib.load("forest.joblib")
    pipeport.export(forest, train, "ours.onnx", case="case")


def skl2onnx() -> None:
    from skl2onnx import to_onnx

    forest, train, _ = joblib.load("forest.joblib")
    model = to_onnx(forest, train[:1].astype("float32"), options={"zipmap": False})
    Path("theirs.onnx").write_bytes(model.SerializeToString())


def watch(step: str) -> dict:
    """The time of a step, and the most memory that it and its children held at once."""
    start, before, peak = time.perf_counter(), os.times(), 0
    with psutil.Popen([sys.executable, __file__, step], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(own.memory_info().rss for own in [process, *process.children(True)]))
            time.sleep(0.05)
    if process.returncode:
        sys.exit(f"{step} failed.")
    used = sum(os.times()[2:4]) - sum(before[2:4])
    return {"seconds": time.perf_counter() - start, "cpuSeconds": used, "megabytes": peak / 1e6}


def score(runs: str) -> dict:
    """Rows a second of CPU time, on one thread. They take turns."""
    import onnxruntime

    forest, _, later = joblib.load("forest.joblib")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1

    def of_file(path: str, dtype: str):
        session, batches = onnxruntime.InferenceSession(path, options), numpy.split(later.astype(dtype), 50)
        return lambda: [session.run(None, {"X": batch}) for batch in batches]

    ways = {
        "ours": of_file("ours.onnx", "float64"),
        "theirs": of_file("theirs.onnx", "float32"),
        "sklearn": lambda: forest.predict_proba(later),
    }
    turns = [[timeit.timeit(way, timer=time.process_time, number=1) for way in ways.values()] for _ in range(int(runs))]
    rates = {name: len(later) / min(times) for name, times in zip(ways, zip(*turns))}
    return rates | {"predictions": forest.predict(later[:KNOWN_ROWS]).tolist()}


if __name__ == "__main__":
    steps = {step.__name__: step for step in (fit, export, skl2onnx, watch, score)}
    print(json.dumps(steps[sys.argv[1]](*sys.argv[2:])))
