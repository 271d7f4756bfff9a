"""Runs any ONNX file on Arrow columns. Every other scorer in Python stands on this one."""

import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from ._command import run
from ._contract import (
    INVALID,
    ROW_CAUSE,
    ROW_NULLS,
    ROW_STATUS,
    SKIPPED,
    Cause,
    contract_of,
    has_independent_rows,
)
from ._errors import InputError
from ._inputs import Column, DeclaredInput, Feed, Input, Tensor, list_of
from ._outputs import DeclaredOutput, Output, Result, with_nulls
from ._scores import Scores
from ._session import SessionOptions, open_session
from ._times import zone_of
from ._values import is_null

Rows: TypeAlias = npt.NDArray[np.intp]
Results: TypeAlias = dict[str, Result]

BATCH_ROWS = 4096
NO_LABEL = Cause.unsupported("a null or NaN makes the model's scores NaN")
NO_SCORES = Cause.unsupported("a null or NaN goes into a model that gives labels and no scores")


class Scorer:
    """`values` names what to fetch. The default is every output that is a column."""

    def __init__(
        self,
        content: bytes,
        source: str,
        values: Sequence[str] = (),
        options: SessionOptions = SessionOptions(),
    ) -> None:
        self.content, self.session = content, open_session(content, source, options)
        self._metadata = self.session.get_modelmeta().custom_metadata_map
        self.contract = contract = contract_of(self._metadata, source)
        self.zone = zone = zone_of((contract and contract.time_zone) or "UTC")
        self.inputs: list[Input] = []
        for port in self.session.get_inputs():
            given = port.name, port.type.removeprefix("tensor(").removesuffix(")"), port.shape, zone
            self.inputs.append(DeclaredInput(*given, contract) if contract else Input(*given))
        self.input_names = [each.name for each in self.inputs]
        self.lists = [each.name for each in self.inputs if each.holds_lists]
        ports = {port.name: port for port in self.session.get_outputs()}
        self._told = [
            name for name in (ROW_STATUS, ROW_CAUSE, ROW_NULLS) if contract and name in ports
        ]
        self.outputs = [
            DeclaredOutput(name, contract, zone)
            if contract and not contract.has_features and name in contract.outputs
            else Output(name, ports[name].type, len(ports[name].shape or ()))
            for name in values or [name for name in ports if name not in self._told]
        ]
        has_label = not contract and not all(output.holds_floats for output in self.outputs)
        self._label_scores = [
            name
            for name, port in ports.items()
            if has_label and ("float" in port.type or "double" in port.type)
        ]
        self._hides_scores = has_label and not self._label_scores
        fetched = [*(output.name for output in self.outputs), *self._told, *self._label_scores]
        self.fetched = list(dict.fromkeys(fetched))

    @cached_property
    def has_independent_rows(self) -> bool:
        """Of anyone else's file, the command reads that from its operators."""
        if has_independent_rows(self._metadata) or self.contract:
            return has_independent_rows(self._metadata)
        with tempfile.TemporaryDirectory(prefix="pipeport-") as scratch:
            Path(scratch, "model.onnx").write_bytes(self.content)
            return bool(run(Path(scratch), "inspect", "model.onnx", "--json")["rowsAreIndependent"])

    def score(self, columns: Mapping[str, Column], batch_size: int | None = None) -> Scores:
        """A `batch_size` above 1 is the caller's word that rows may run together."""
        feeds = [each.feed(columns[each.name]) for each in self.inputs]
        count = len(next(iter(columns.values())))
        faults = {row: cause for feed in feeds[::-1] for row, cause in feed.faults.items()}
        unfed = [row for feed in feeds for row in feed.faults if feed.rows[row] is None]
        fed = np.delete(np.arange(count), unfed)
        size = self._step(
            batch_size or (BATCH_ROWS if count < 2 or self.has_independent_rows else 1)
        )

        causes = list(self.contract.causes if self.contract else [])
        numbers, places = np.zeros(count, "int64"), np.zeros(count, "int64")
        parts, done = [[pa.nulls(1, output.type)] for output in self.outputs], 1
        for start in range(0, len(fed), size):
            for rows, results in self._runs(feeds, fed[start : start + size], faults):
                numbers[rows] = self._cause_numbers(results, len(rows))
                cause = NO_SCORES if self._hides_scores else NO_LABEL
                faults |= dict.fromkeys(self._unlabelled(results, rows, columns), cause)
                places[rows], done = np.arange(done, done + len(rows)), done + len(rows)
                for part, output in zip(parts, self.outputs):
                    part.append(output.column(results))
        for row, cause in faults.items():
            if not numbers[row] or causes[numbers[row] - 1].status != SKIPPED:
                causes.append(cause)
                numbers[row] = len(causes)
        places[numbers > 0] = 0
        values = {
            output.name: self._restored(output.name, pa.concat_arrays(part).take(places), columns)
            for part, output in zip(parts, self.outputs)
        }
        return Scores(values, numbers, causes)

    @property
    def _fixed_size(self) -> int | None:
        return next((each.batch_size for each in self.inputs if each.has_batch), 1)

    def _step(self, most: int) -> int:
        has_batches = all(each.has_batch for each in self.inputs)
        return min(most, self._fixed_size or most) if has_batches else 1

    def _runs(
        self, feeds: Sequence[Feed], rows: Rows, faults: dict[int, Cause]
    ) -> Iterator[tuple[Rows, Results]]:
        """Rows that make no one tensor, or that the runtime throws on, are found by halving."""
        # A fixed batch is filled up with its last row.
        filled = np.pad(rows, (0, (self._fixed_size or len(rows)) - len(rows)), "edge")
        tensors = {each.name: _tensor(each, feed, filled) for each, feed in zip(self.inputs, feeds)}
        values = None
        try:
            if all(tensor is not None for tensor in tensors.values()):
                values = self.session.run(self.fetched, tensors)
        except Exception as error:
            if len(rows) == 1:
                faults[int(rows[0])] = Cause(INVALID, f"ONNX Runtime failed: {error}")
                return
        if values is None:
            for half in np.array_split(rows, 2):
                yield from self._runs(feeds, half, faults)
            return
        named = zip(self.fetched, values)
        yield rows, {name: _by_row(name, value, len(filled))[: len(rows)] for name, value in named}

    def _cause_numbers(self, results: Results, count: int) -> Tensor:
        """A file with no `row_cause` has one cause for each status."""
        if not self.contract or ROW_STATUS not in results:
            return np.zeros(count, "int64")
        if ROW_CAUSE in results:
            return np.asarray(results[ROW_CAUSE])
        by_status = {cause.status: at + 1 for at, cause in enumerate(self.contract.causes)}
        return np.array([by_status.get(int(code), 0) for code in np.asarray(results[ROW_STATUS])])

    def _unlabelled(self, results: Results, rows: Rows, columns: Mapping[str, Column]) -> list[int]:
        """A graph picks a label even from scores that a missing value has made NaN."""
        has_nan = np.full(len(rows), self._hides_scores)
        for scores in (results[name] for name in self._label_scores):
            table = [list(row.values()) for row in scores] if isinstance(scores, list) else scores
            has_nan |= np.isnan(np.reshape(table, (len(rows), -1))).any(axis=1)
        nan_is_value = "pipeport.engine" in self._metadata
        return [
            int(row)
            for row in rows[has_nan]
            if any(_lacks(_at(columns[each.name], int(row)), nan_is_value) for each in self.inputs)
        ]

    def _restored(self, name: str, column: pa.Array, columns: Mapping[str, Column]) -> pa.Array:
        """A file of an earlier release leaves an output's nulls to be found from the inputs."""
        earlier = self.contract.earlier_nulls if self.contract else None
        rule = earlier["outputs"].get(name) if earlier else None
        if not rule:
            return column

        def is_missing(row: int) -> bool:
            if any(is_null(_at(columns[each], row)) for each in rule["with"]):
                return True
            given = (_at(columns[each], row) for each in rule.get("unlessNaN", ()))
            return (
                "unlessNaN" in rule and _is_nan(_at(column, row)) and not any(map(_is_nan, given))
            )

        return with_nulls(column, [is_missing(row) for row in range(len(column))])


def _tensor(port: Input, feed: Feed, rows: Rows) -> Tensor | None:
    if isinstance(feed.rows, list):
        batch = port.stacked([own for row in rows if (own := feed.rows[row]) is not None])
    else:
        batch = feed.rows[rows]
    return batch if batch is None or port.has_batch else batch.reshape(())


def _by_row(name: str, value: Result, size: int) -> Result:
    if isinstance(value, list) or value.shape[:1] == (size,):
        return value
    if size > 1:
        raise InputError(f"The output {name!r} has no batch axis. Fetch others.")
    # A batch axis of 1 may have been squeezed away.
    return value[None]


def _at(column: Column, row: int) -> object:
    return column[row].as_py() if isinstance(column, pa.Array) else column[row]


def _is_nan(value: object) -> bool:
    return isinstance(value, (float, np.floating)) and math.isnan(value)


def _lacks(value: object, nan_is_value: bool) -> bool:
    items = list_of(value)
    if items is not None:
        return any(_lacks(item, nan_is_value) for item in items)
    return is_null(value) or (_is_nan(value) and not nan_is_value)
