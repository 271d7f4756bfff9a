"""Runs ONNX files for the command: a line of JSON in, with any bytes after it, and a line out."""

import base64
import itertools
import json
import sys
from collections.abc import Callable

import numpy as np
import numpy.typing as npt
import onnxruntime as ort

from ._json import JsonObject

LEVELS = {
    "disabled": ort.GraphOptimizationLevel.ORT_DISABLE_ALL,
    "basic": ort.GraphOptimizationLevel.ORT_ENABLE_BASIC,
    "extended": ort.GraphOptimizationLevel.ORT_ENABLE_EXTENDED,
    "all": ort.GraphOptimizationLevel.ORT_ENABLE_ALL,
}
PROVIDERS = {"cpu": "CPUExecutionProvider", "cuda": "CUDAExecutionProvider"}


class Sessions:
    def __init__(self) -> None:
        self._open: dict[int, ort.InferenceSession] = {}
        self._ids = itertools.count()

    def open(self, request: JsonObject) -> JsonObject:
        given = request["options"]
        provider = PROVIDERS[given.get("executionProviders", ["cpu"])[0]]
        if provider not in ort.get_available_providers():
            raise RuntimeError(f"Python's onnxruntime has no {provider}")
        options = ort.SessionOptions()
        options.graph_optimization_level = LEVELS[given.get("graphOptimizationLevel", "all")]
        options.intra_op_num_threads = given.get("intraOpNumThreads", 0)
        options.log_severity_level = 4
        model = request.get("path") or request["bytes"]
        session = ort.InferenceSession(model, options, [provider], enable_fallback=False)
        if provider not in session.get_providers():
            raise RuntimeError(f"{provider} did not load")
        key = next(self._ids)
        self._open[key] = session
        return {
            "id": key,
            "inputs": [_described(port) for port in session.get_inputs()],
            "outputs": [_described(port) for port in session.get_outputs()],
        }

    def run(self, request: JsonObject) -> JsonObject:
        session = self._open[request["id"]]
        feeds = {name: _unpacked(feed) for name, feed in request["feeds"].items()}
        values = session.run(None, feeds)
        return {port.name: _packed(value) for port, value in zip(session.get_outputs(), values)}

    def release(self, request: JsonObject) -> JsonObject:
        del self._open[request["id"]]
        return {}


def _described(port: ort.NodeArg) -> JsonObject:
    if not port.type.startswith("tensor("):
        return {"name": port.name, "isTensor": False}
    element = port.type.removeprefix("tensor(").removesuffix(")")
    return {
        "name": port.name,
        "isTensor": True,
        "type": {"float": "float32", "double": "float64"}.get(element, element),
        "shape": ["" if size is None else size for size in port.shape],
    }


def _unpacked(tensor: JsonObject) -> npt.NDArray[np.generic]:
    if tensor["type"] == "string":
        return np.array(tensor["data"], object).reshape(tensor["dims"])
    return np.frombuffer(base64.b64decode(tensor["data"]), tensor["type"]).reshape(tensor["dims"])


def _packed(value: object) -> JsonObject:
    if not isinstance(value, np.ndarray):
        raise TypeError("An output is not a tensor")
    if value.dtype == object:
        return {"type": "string", "dims": value.shape, "data": value.ravel().tolist()}
    data = base64.b64encode(value.tobytes()).decode()
    return {"type": value.dtype.name, "dims": value.shape, "data": data}


def serve() -> None:
    sessions = Sessions()
    calls: dict[str, Callable[[JsonObject], JsonObject]] = {
        "versions": lambda _: {"common": ort.__version__},
        "open": sessions.open,
        "run": sessions.run,
        "release": sessions.release,
    }
    for line in sys.stdin.buffer:
        request = json.loads(line)
        request["bytes"] = sys.stdin.buffer.read(request.get("bytes", 0))
        try:
            reply = json.dumps({"result": calls[request["call"]](request)})
        except Exception as error:
            reply = json.dumps({"error": str(error)})
        print(reply, flush=True)
