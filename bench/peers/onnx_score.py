"""Scores a case's rows with ONNX files, on one thread: python onnx_score.py CASE ROWS RUNS FILE..."""

import json
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy
import onnxruntime

DTYPES = {"tensor(float)": "float32", "tensor(double)": "float64", "tensor(string)": "object"}


def scorer(path: str, rows: list[dict[str, object]]) -> Callable[[], numpy.ndarray]:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    feeds = {
        port.name: numpy.array([row[port.name] for row in rows], DTYPES[port.type]).reshape(-1, *port.shape[1:])
        for port in session.get_inputs()
    }
    names = [port.name for port in session.get_outputs()]
    return lambda: session.run(names, feeds)[names.index("prediction")]


def main() -> None:
    case, count, runs, *paths = sys.argv[1:]
    rows = [json.loads(line) for line in Path(case, "input.jsonl").read_text().splitlines()]
    scorers = [scorer(path, rows) for path in paths]
    batches = int(count) // len(rows)
    # The files take turns and are timed in CPU seconds, so that other work counts for little.
    turns = [
        [timeit.timeit(score, timer=time.process_time, number=batches) for score in scorers] for _ in range(int(runs))
    ]
    results = [
        {"rate": batches * len(rows) / min(times), "predictions": score().ravel().tolist()}
        for score, times in zip(scorers, zip(*turns))
    ]
    print(json.dumps(results))


if __name__ == "__main__":
    main()
