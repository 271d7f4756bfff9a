"""Scores ONNX models on Spark."""

from .onnx_model import ONNXModel

__all__ = ["ONNXModel"]
