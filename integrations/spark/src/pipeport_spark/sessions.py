"""ONNX Runtime's sessions, of which a process opens each only once."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import onnx
import onnxruntime as ort

LEVELS = {
    "NO_OPT": ort.GraphOptimizationLevel.ORT_DISABLE_ALL,
    "BASIC_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_BASIC,
    "EXTENDED_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_EXTENDED,
    "ALL_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_ALL,
}
CPU, CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"
MOST_KEPT = 4


@dataclass(frozen=True)
class SessionKey:
    digest: str
    device_type: str | None
    optimization_level: str

    @classmethod
    def of(cls, payload: bytes, device_type: str | None, optimization_level: str) -> "SessionKey":
        return cls(hashlib.sha256(payload).hexdigest(), device_type, optimization_level)


SESSIONS: dict[SessionKey, ort.InferenceSession] = {}


def cached_session(
    key: SessionKey, payload: Callable[[], bytes], threads: int
) -> ort.InferenceSession:
    """The payload is asked for only by the first task that needs it in this process."""
    if key not in SESSIONS:
        if len(SESSIONS) == MOST_KEPT:
            del SESSIONS[next(iter(SESSIONS))]
        SESSIONS[key] = open_session(payload(), key.device_type, key.optimization_level, threads)
    return SESSIONS[key]


def open_session(
    payload: bytes, device_type: str | None, optimization_level: str, threads: int
) -> ort.InferenceSession:
    options = ort.SessionOptions()
    options.graph_optimization_level = LEVELS[optimization_level]
    options.intra_op_num_threads = threads
    options.log_severity_level = 3
    tries_cuda = device_type != "CPU" and CUDA in ort.get_available_providers()
    session = ort.InferenceSession(payload, options, [CUDA, CPU] if tries_cuda else [CPU])
    # ONNX Runtime falls back on the CPU without a word.
    if device_type == "CUDA" and CUDA not in session.get_providers():
        raise RuntimeError(
            "deviceType is CUDA, but this worker has no GPU or no onnxruntime-gpu. "
            "Set it to CPU, or leave it unset."
        )
    return session


def with_outputs(payload: bytes, values: Iterable[str]) -> bytes:
    """The model with these intermediate values among its outputs."""
    model = onnx.load_from_string(payload)
    outputs = {output.name for output in model.graph.output}
    added = sorted(set(values) - outputs)
    made = {name for node in model.graph.node for name in node.output}
    for name in added:
        if name not in made:
            raise ValueError(
                f"The model has no value {name!r}. Its outputs are {sorted(outputs)}. "
                "fetchDict goes from the new column to the model's value."
            )
        model.graph.output.add().name = name
    return model.SerializeToString() if added else payload
