"""Exports a fitted pipeline as ONNX and PMML, has its engine prove the files, and scores them."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

# ONNX Runtime reads this as it loads. Unless it is set, it reports on its use to its vendor.
os.environ["ORT_DISABLE_TELEMETRY"] = os.environ.get("ORT_DISABLE_TELEMETRY") or "1"

from ._errors import CheckError, ExportWarning, InputError, PipeportError, RefusalError
from ._export import export
from ._report import Report

if TYPE_CHECKING:
    from . import mlflow as mlflow
    from ._model import Model, load

__all__ = [
    "CheckError",
    "ExportWarning",
    "InputError",
    "Model",
    "PipeportError",
    "RefusalError",
    "Report",
    "export",
    "load",
]


def __getattr__(name: str) -> object:
    """These are imported only when asked for, as the command starts through this package."""
    if name in ("Model", "load"):
        return getattr(import_module("._model", __name__), name)
    if name == "mlflow":
        return import_module(".mlflow", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
