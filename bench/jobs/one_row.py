"""Times one row at a time, by ONNX Runtime alone and by `predict_row`: python one_row.py ROWS ONNX PMML"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy
import onnxruntime
import pipeport

Score = Callable[[dict[str, object]], object]
TURNS = 7


def bare(path: str) -> Score:
    """The least that a service can do: a tensor of each value, and the run. It checks nothing."""
    session = onnxruntime.InferenceSession(path, providers=["CPUExecutionProvider"])
    ports = [(port.name, object if "string" in port.type else float) for port in session.get_inputs()]
    at = [port.name for port in session.get_outputs()].index("prediction")
    return lambda row: session.run(None, {name: numpy.array([row[name]], dtype) for name, dtype in ports})[at].item()


def ours(path: str) -> Score:
    model = pipeport.load(path)
    return lambda row: model.predict_row(row)["prediction"]


def main() -> None:
    source, onnx, pmml = sys.argv[1:]
    rows = [json.loads(line) for line in Path(source).read_text().splitlines()]
    ways = [bare(onnx), ours(onnx), ours(pmml)]
    results = [{"seconds": float("inf"), "predictions": []} for _ in ways]
    for _ in range(TURNS):
        for score, result in zip(ways, results):
            start = time.process_time()
            result["predictions"] = [score(row) for row in rows]
            result["seconds"] = min(result["seconds"], (time.process_time() - start) / len(rows))
    print(json.dumps(results))


if __name__ == "__main__":
    main()
