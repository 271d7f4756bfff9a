"""The one way to ONNX Runtime."""

from dataclasses import dataclass

import onnxruntime as ort

from ._contract import check_runtime
from ._errors import InputError

LEVELS = {
    "NO_OPT": ort.GraphOptimizationLevel.ORT_DISABLE_ALL,
    "BASIC_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_BASIC,
    "EXTENDED_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_EXTENDED,
    "ALL_OPT": ort.GraphOptimizationLevel.ORT_ENABLE_ALL,
}
CPU, CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"


@dataclass(frozen=True)
class SessionOptions:
    device_type: str | None = "CPU"
    """None is for CUDA where it loads."""
    optimization_level: str = "ALL_OPT"
    threads: int = 0
    """0 is for one on each core."""


def open_session(content: bytes, source: str, given: SessionOptions) -> ort.InferenceSession:
    options = ort.SessionOptions()
    options.graph_optimization_level = LEVELS[given.optimization_level]
    options.intra_op_num_threads = given.threads
    # Each failure is raised, and need not be printed too.
    options.log_severity_level = 4
    tries_cuda = given.device_type != "CPU" and CUDA in ort.get_available_providers()
    try:
        session = ort.InferenceSession(content, options, [CUDA, CPU] if tries_cuda else [CPU])
    except Exception as error:
        raise InputError(f"ONNX Runtime {ort.__version__} cannot load {source}: {error}") from None
    check_runtime(session.get_modelmeta().custom_metadata_map, ort.__version__, source)
    # ONNX Runtime falls back on the CPU without a word.
    if given.device_type == "CUDA" and CUDA not in session.get_providers():
        raise InputError(
            "deviceType is CUDA, but this worker has no GPU or no onnxruntime-gpu. "
            "Set it to CPU, or leave it unset."
        )
    return session
