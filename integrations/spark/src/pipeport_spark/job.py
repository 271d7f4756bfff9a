"""What runs on the workers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import onnxruntime as ort
import pyarrow as pa
from pyspark import Broadcast, TaskContext

from .sessions import SessionKey, cached_session
from .tensors import Port, Unalike, to_arrow


@dataclass(frozen=True)
class Job:
    """Takes batches whose last columns feed `ports`, and gives `values` in their place."""

    payload: "Broadcast[bytes]"
    key: SessionKey
    ports: list[Port]
    values: list[str]
    types: list[pa.DataType]
    batch_size: int | None

    def __call__(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        session = cached_session(self.key, lambda: self.payload.value, task.cpus() if task else 1)
        for batch in batches:
            if batch.num_rows == 0:
                continue
            kept, feeds = batch.columns[: -len(self.ports)], batch.columns[-len(self.ports) :]
            size = self._fixed_size or self.batch_size or batch.num_rows
            parts = [
                part
                for start in range(0, batch.num_rows, size)
                for part in self._score(session, [feed.slice(start, size) for feed in feeds])
            ]
            columns = [*kept, *(pa.concat_arrays(arrays) for arrays in zip(*parts))]
            yield pa.RecordBatch.from_arrays(columns, [str(at) for at in range(len(columns))])

    @property
    def _fixed_size(self) -> int | None:
        return next((port.shape[0] for port in self.ports if port.shape), 1)

    def _score(self, session: ort.InferenceSession, feeds: list[pa.Array]) -> list[list[pa.Array]]:
        rows = len(feeds[0])
        size = self._fixed_size or rows
        # A fixed batch is filled up with its last row.
        filled = (
            feeds if size == rows else [f.take(np.arange(size).clip(max=rows - 1)) for f in feeds]
        )
        try:
            tensors = {port.name: port.tensor(feed) for port, feed in zip(self.ports, filled)}
        except Unalike:
            if rows == 1:
                raise ValueError("A row holds arrays of unequal lengths.") from None
            singles = ([feed.slice(row, 1) for feed in feeds] for row in range(rows))
            return [part for single in singles for part in self._score(session, single)]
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
        return [columns]
