"""An ONNX file as the bytes that go to the workers."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from pyspark.sql import SparkSession

from pipeport._session import SessionOptions, open_session

# The driver needs only the types, and may have no GPU.
ON_DRIVER = SessionOptions("CPU", "NO_OPT", 1)
# One letter before the colon is a drive of Windows'.
URL = re.compile(r"[a-z][a-z0-9+.-]+:/", re.IGNORECASE)
# How protobuf writes the key under which a tensor names the file that holds it.
EXTERNAL = b"\x0a\x08location\x12"
# The numbers of ModelProto.graph, GraphProto.output, ValueInfoProto.name and NodeProto.output.
GRAPH, OUTPUT, NAME, MADE = 7, 12, 1, 2


def read_model(path: "str | os.PathLike[str]") -> bytes:
    """A local file with its external weights, or a URL that Spark can read."""
    if URL.match(str(path)):
        [file] = SparkSession.active().read.format("binaryFile").load(str(path)).collect()
        return bytes(file["content"])
    content = Path(path).read_bytes()
    if EXTERNAL not in content:
        return content
    try:
        import onnx
    except ImportError:
        raise ValueError(f"{path} keeps its weights in other files. pip install onnx") from None
    return bytes(onnx.load(path, format="protobuf").SerializeToString())


def with_outputs(payload: bytes, values: Collection[str]) -> bytes:
    """The model with these values among its outputs. Protobuf merges what is appended."""
    if not values:
        return payload
    outputs = [port.name for port in open_session(payload, "the model", ON_DRIVER).get_outputs()]
    for name in sorted(set(values) - set(outputs)):
        if _field(MADE, name.encode()) not in payload:
            raise ValueError(
                f"The model has no value {name!r}. Its outputs are {outputs}. "
                "fetchDict goes from the new column to the model's value."
            )
        payload += _field(GRAPH, _field(OUTPUT, _field(NAME, name.encode())))
    return payload


def _field(number: int, content: bytes) -> bytes:
    return bytes([number << 3 | 2]) + _varint(len(content)) + content


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _varint(value >> 7)
