"""A PMML file is scored as the ONNX file that it converts to, or else by the command."""

import json
import re
import shutil
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Mapping
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa

from ._command import run, start
from ._contract import STATUSES, Cause, ColumnType, Contract
from ._errors import CheckError, PipeportError, RefusalError
from ._inputs import Column, is_sparse, list_of
from ._json import JsonObject
from ._outputs import arrow_type
from ._scores import LABEL, Scores
from ._times import TIMES, UTC, time_number, time_of
from ._values import is_null


def as_onnx(content: bytes, name: str) -> bytes | None:
    """None where ONNX cannot hold it, as where it prints a double."""
    try:
        return converted(content, name)
    except (CheckError, RefusalError):
        return None


def converted(content: bytes, name: str, *flags: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="pipeport-") as scratch:
        folder, written = Path(scratch, "in"), Path(scratch, "model.onnx")
        folder.mkdir()
        (folder / name).write_bytes(content)
        run(folder, "convert", f"./{name}", "-o", str(written), "--json", *flags)
        return written.read_bytes()


class CommandScorer:
    """Keeps one `pipeport score` running, with a line of JSON in and out for each row."""

    def __init__(self, content: bytes) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="pipeport-"))
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        (self._folder / "model.pmml").write_bytes(content)
        about = run(self._folder, "inspect", "model.pmml", "--json")
        inputs, outputs = _types(about["inputs"]), _types(about["outputs"])
        has_label = "classes" in about["facts"] and LABEL not in outputs
        outputs |= {LABEL: ColumnType("scalar", "string")} if has_label else {}
        self.contract = Contract(inputs, outputs, None, "", [], None, [], False)
        self.input_names = list(inputs)
        self.lists = [name for name, own in inputs.items() if own.layout != "scalar"]
        flags = ["--input=-", "--input-format=jsonl", "--on-invalid=mark", "--threads=1"]
        flags += ["--class-label"] if has_label else []
        self._process = start(self._folder, "score", "model.pmml", *flags)
        weakref.finalize(self, _stop, self._process)
        self._lock = threading.Lock()

    def score(self, columns: Mapping[str, Column], batch_size: int | None = None) -> Scores:
        listed = [
            each.to_pylist() if isinstance(each, pa.Array) else each for each in columns.values()
        ]
        with self._lock:
            answers = [self._answer(dict(zip(columns, row))) for row in zip(*listed)]
        has_fault = np.array(["$status" in answer for answer in answers], bool)
        causes = [
            Cause(STATUSES[answer["$status"]], answer["$reason"], "$unsupported" in answer)
            for answer in answers
            if "$status" in answer
        ]
        values = {
            name: pa.array(
                [_typed(answer.get(name), own.item) for answer in answers], arrow_type(own, UTC)
            )
            for name, own in self.contract.outputs.items()
        }
        return Scores(values, has_fault.cumsum(dtype="int64") * has_fault, causes)

    def _answer(self, row: Mapping[str, object]) -> JsonObject:
        source, sink = self._process.stdout, self._process.stdin
        assert source and sink and self._process.stderr
        sink.write(json.dumps({name: _plain(value) for name, value in row.items()}) + "\n")
        sink.flush()
        line = source.readline()
        if not line:
            raise PipeportError(self._process.stderr.read().strip())
        answer: JsonObject = json.loads(line)
        return answer


def _stop(process: "subprocess.Popen[str]") -> None:
    process.kill()
    process.communicate()


def _types(ports: list[JsonObject]) -> dict[str, ColumnType]:
    def of(text: str) -> ColumnType:
        if listed := re.fullmatch(r"array<(.*)>", text):
            return ColumnType("array", listed[1])
        return ColumnType("vector", "double") if text.startswith("vector") else ColumnType.of(text)

    return {port["name"]: of(port["type"]) for port in ports}


def _plain(value: object) -> object:
    if is_null(value):
        return None
    if (items := list_of(value)) is not None:
        if is_sparse(value):
            stored = np.flatnonzero(np.asarray(items))
            values = _plain(np.asarray(items)[stored])
            return {"size": len(items), "indices": stored.tolist(), "values": values}
        return [_plain(item) for item in items]
    if isinstance(value, (float, np.floating)):
        return float(value) if np.isfinite(value) else str(value)
    if isinstance(value, (bool, int, np.bool_, np.integer)):
        return np.asarray(value).item()
    return value.isoformat() if isinstance(value, date) else str(value)


def _typed(value: object, item: str) -> object:
    if isinstance(value, list):
        return [_typed(each, item) for each in value]
    if value is not None and item in TIMES:
        return time_of(time_number(value, item, UTC), item, UTC)
    # JSON has NaN and the infinities as texts.
    return float(value) if isinstance(value, str) and item != "string" else value
