"""What runs on the workers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import pandas as pd
from pyspark import TaskContext

from pipeport._scorer import Scorer
from pipeport._session import SessionOptions

from .transfer import Sent, returned

if TYPE_CHECKING:
    from pyspark import Broadcast

MOST_KEPT = 4
SCORERS: dict[tuple[str, tuple[str, ...], SessionOptions], Scorer] = {}


@dataclass(frozen=True)
class Job:
    """Gives two columns for each of the graph's `values`, and then each row's verdicts."""

    payload: "Broadcast[bytes] | bytes"
    digest: str
    values: tuple[str, ...]
    options: SessionOptions
    sent: Sequence[Sent]
    batch_size: int

    def __call__(self, given: Sequence[pd.Series]) -> pd.DataFrame:
        scorer, parts = self.scorer(), iter(given)
        columns = {
            name: sent.received(list(islice(parts, sent.width)))
            for name, sent in zip(scorer.input_names, self.sent)
        }
        scores = scorer.score(columns, self.batch_size)
        results = [part for column in scores.values.values() for part in returned(column)]
        results += [column.to_pandas() for column in scores.verdicts().values()]
        return pd.DataFrame({f"_{at}": series for at, series in enumerate(results)})

    def scorer(self) -> Scorer:
        """The payload is asked for only by the first task that needs it in this process."""
        key = self.digest, self.values, self.options
        if key not in SCORERS:
            if len(SCORERS) == MOST_KEPT:
                del SCORERS[next(iter(SCORERS))]
            task = TaskContext.get()
            content = self.payload if isinstance(self.payload, bytes) else self.payload.value
            options = replace(self.options, threads=task.cpus() if task else 1)
            SCORERS[key] = Scorer(content, "the model", self.values, options)
        return SCORERS[key]
