"""What runs on the workers."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import onnxruntime as ort
import pyarrow as pa
from pyspark import TaskContext

from .batching import Trial
from .sessions import SessionKey, cached_session
from .tensors import Port, RaggedBatchError, to_arrow

if TYPE_CHECKING:
    from pyspark import Broadcast


@dataclass(frozen=True)
class Job:
    """Takes batches whose last columns feed `ports`, and gives `values` in their place."""

    payload: "Broadcast[bytes] | bytes"
    key: SessionKey
    ports: list[Port]
    values: list[str]
    types: list[pa.DataType]
    batch_size: int | None
    # For each value, or None where the batches need no trial.
    tolerances: list[float] | None
    obeys_size: bool

    def __call__(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        session = cached_session(self.key, self._bytes, task.cpus() if task else 1)
        score = _Batches(self, session).score
        for batch in batches:
            if batch.num_rows == 0:
                continue
            kept, feeds = batch.columns[: -len(self.ports)], batch.columns[-len(self.ports) :]
            size = self._step or batch.num_rows
            parts = [
                score([feed.slice(start, size) for feed in feeds])
                for start in range(0, batch.num_rows, size)
            ]
            columns = [*kept, *_joined(parts)]
            yield pa.RecordBatch.from_arrays(columns, [str(at) for at in range(len(columns))])

    def _bytes(self) -> bytes:
        return self.payload if isinstance(self.payload, bytes) else self.payload.value

    @property
    def _fixed_size(self) -> int | None:
        return next((port.shape[0] for port in self.ports if port.shape), 1)

    @property
    def _step(self) -> int | None:
        return 1 if self.batch_size == 1 else self._fixed_size or self.batch_size

    def run(self, session: ort.InferenceSession, feeds: list[pa.Array]) -> list[pa.Array]:
        rows = len(feeds[0])
        size = self._fixed_size or rows
        # A fixed batch is filled up with its last row.
        filled = (
            feeds if size == rows else [f.take(np.arange(size).clip(max=rows - 1)) for f in feeds]
        )
        try:
            tensors = {port.name: port.tensor(feed) for port, feed in zip(self.ports, filled)}
        except RaggedBatchError:
            if rows == 1:
                raise ValueError("A row holds arrays of unequal lengths.") from None
            return _joined([self.run(session, _row(feeds, row)) for row in range(rows)])
        columns = []
        for name, value, wanted in zip(self.values, session.run(self.values, tensors), self.types):
            if isinstance(value, list):
                columns.append(pa.array([list(row.items()) for row in value[:rows]], wanted))
            elif value.shape[:1] == (size,):
                columns.append(to_arrow(value[:rows], wanted))
            else:
                raise ValueError(
                    f"The output {name!r} has no batch axis. Leave it out of fetchDict."
                )
        return columns


class _Batches:
    """One task's batches, which are run row by row once they are seen to change an answer."""

    def __init__(self, job: Job, session: ort.InferenceSession) -> None:
        self._job, self._session = job, session
        self._trial = Trial(job.tolerances) if job.tolerances else None
        self._is_row_by_row = False

    def score(self, feeds: list[pa.Array]) -> list[pa.Array]:
        def alone(row: int) -> list[pa.Array]:
            return self._job.run(self._session, _row(feeds, row))

        rows, trial = len(feeds[0]), self._trial
        if not self._is_row_by_row:
            together = self._job.run(self._session, feeds)
            if not trial or trial.is_over or rows == 1 or trial.agrees(together, alone):
                return together
            warn_of_mixing("a row got another answer in a batch than alone", self._job.obeys_size)
            self._trial, self._is_row_by_row = None, not self._job.obeys_size
            if self._job.obeys_size:
                return together
        return _joined([alone(row) for row in range(rows)])


def warn_of_mixing(cause: str, obeys_size: bool) -> None:
    result = "A row's answer depends on its batch" if obeys_size else "The model is run row by row"
    warnings.warn(f"{result}, since {cause}.", stacklevel=2)


def _row(feeds: list[pa.Array], row: int) -> list[pa.Array]:
    return [feed.slice(row, 1) for feed in feeds]


def _joined(parts: list[list[pa.Array]]) -> list[pa.Array]:
    return [pa.concat_arrays(arrays) for arrays in zip(*parts)]
