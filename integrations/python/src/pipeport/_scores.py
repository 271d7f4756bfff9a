"""What any kind of file gives for some rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from ._contract import ROW_CAUSE, ROW_STATUS, SCORED, Cause

LABEL, ROW_UNSUPPORTED = "predictedLabel", "row_unsupported"


@dataclass(frozen=True)
class Scores:
    values: Mapping[str, pa.Array]
    """Each is null in a row that has no answer."""
    numbers: npt.NDArray[np.int64]
    """For each row: 0 if it is scored, and else the number of its cause, from 1."""
    causes: Sequence[Cause]

    def verdicts(self) -> dict[str, pa.Array]:
        columns = {
            ROW_STATUS: pa.array([SCORED, *(cause.status for cause in self.causes)], pa.int64()),
            ROW_CAUSE: pa.array([None, *(cause.reason for cause in self.causes)], pa.string()),
            ROW_UNSUPPORTED: pa.array([False, *(cause.is_unsupported for cause in self.causes)]),
        }
        return {name: column.take(self.numbers) for name, column in columns.items()}
