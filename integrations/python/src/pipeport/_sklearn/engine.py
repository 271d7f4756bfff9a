"""A fitted estimator and its rows, as the live engine of a proof."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import sklearn

from .._command import run
from .._engine import INVALID, Prefix, Sample, Saved
from .._errors import InputError
from .._json import JsonObject
from .calls import first_method, quietly, watching
from .columns import cell_of
from .dump import Dump
from .own_code import add_what_runs
from .rows import rows_of, vector_cells

FORMAT = 1
METHODS = {
    "prediction": "predict",
    "probability": "predict_proba",
    "decision": "decision_function",
    "transformed": "transform",
}


class SklearnEngine:
    name = "scikit-learn"

    def __init__(self, model: Any, rows: object, stand_ins: Mapping[Any, Any]) -> None:
        self.model, self.rows, self.stand_ins = model, rows_of(rows), stand_ins
        if self.rows.count == 0:
            raise InputError("There are no rows. Give some that the model can score.")
        self.folder = Path()
        self.steps: dict[str, Any] = {}

    def save(self, folder: Path) -> Saved:
        folder.mkdir(parents=True)
        schema = {"type": "struct", "fields": self.rows.fields()}
        with (folder / "arrays.bin").open("wb") as arrays, quietly():
            dump = Dump(self.model, arrays)
            add_what_runs(dump, self.rows, self.stand_ins)
            whole = {
                "format": FORMAT,
                "versions": {"sklearn": sklearn.__version__, **dump.versions()},
                "transformOutput": sklearn.get_config()["transform_output"],
                "infersStrings": pd.Series(["text"]).dtype != object,
                "schema": schema,
                "rows": dump.value(self.rows.description()),
                "classes": dump.classes,
                "objects": dump.entries,
            }
        (folder / "estimator.json").write_text(json.dumps(whole), encoding="utf-8")
        self.folder = folder
        self.steps = {entry["path"]: step for entry, step in zip(dump.entries, dump.objects)}
        return Saved(f"sklearn {sklearn.__version__}", json.dumps(schema), has_one_null=True)

    def sample(self, inputs: Sequence[str], count: int, probes: Sequence[JsonObject]) -> Sample:
        drawn = np.random.default_rng(0).permutation(self.rows.count)[:count].tolist()
        positions = list(dict.fromkeys(self.rows.notable(inputs)[: count // 2] + drawn))[:count]
        self._check_runs(positions)
        with quietly():
            held = [self.rows.respelt(probe) for probe in probes]
        lines = [json.dumps(probe) for probe in held if probe is not None]
        return Sample(self.rows.lines(sorted(positions), inputs), lines)

    def answer(
        self, lines: Sequence[str], columns: Sequence[str], stages: int | None = None
    ) -> list[str]:
        """Halves each batch that raises."""
        if not lines:
            return []
        with quietly():
            # A few estimators raise on a batch of one row.
            batch = [*lines, *lines] if len(lines) == 1 else lines
            rows = self.rows.built([json.loads(line) for line in batch])
            try:
                results = [self._result(name, rows) for name in columns]
            except Exception:
                results = None
        if results is not None:
            cells = [_cells(name, result) for name, result in zip(columns, results)]
            for name, own in zip(columns, cells):
                if len(own) != len(batch):
                    raise InputError(
                        f"The model's {name} has {len(own)} answers for {len(batch)} rows."
                    )
            return [json.dumps(dict(zip(columns, row))) for row in zip(*cells)][: len(lines)]
        if len(lines) == 1:
            return [INVALID]
        half = len(lines) // 2
        return self.answer(lines[:half], columns) + self.answer(lines[half:], columns)

    @cached_property
    def uids(self) -> list[str]:
        stages = run(self.folder, "inspect", ".", "--json")["stages"]
        return [stage["uid"] for stage in stages]

    def prefix(self, stages: int) -> Prefix:
        uid = self.uids[stages - 1]
        own = [uid] if hasattr(self.steps.get(uid), "transform") else []
        return Prefix(uid, [self.folder], [*own, *METHODS])

    def _result(self, column: str, rows: Any) -> Any:
        """One of the model's outputs, or what the step of that path gives on the way."""
        if column in METHODS:
            return getattr(self.model, METHODS[column])(rows.copy())
        step = self.steps[column]
        with watching([(step, "transform")]) as calls, suppress(Exception):
            first_method(self.model)(rows)
        call = calls[id(step), "transform"]
        if call.error:
            raise call.error
        return call.result

    def _check_runs(self, positions: Sequence[int]) -> None:
        for position in positions:
            try:
                with quietly():
                    first_method(self.model)(self.rows.take([position] * 2))
                return
            except Exception as error:
                cause = f"{type(error).__name__}: {str(error).strip()}".partition("\n")[0]
        raise InputError(f"The model raises on every row that was tried. {cause}")


def _cells(column: str, result: Any) -> list[object]:
    """Several targets stand side by side, and one is a scalar."""
    if isinstance(result, list):
        result = np.hstack(result)
    if column not in ("prediction", "decision"):
        return vector_cells(result if result.ndim == 2 else np.asarray(result)[:, None])
    table = np.asarray(result.toarray() if hasattr(result, "toarray") else result)
    table = table.reshape(len(table), -1)
    if table.shape[1] == 1:
        return [_number_or_label(value) for value in table[:, 0]]
    return [[_number_or_label(value) for value in row] for row in table]


def _number_or_label(value: Any) -> object:
    cell = cell_of(value)
    return "NaN" if cell is None else cell
