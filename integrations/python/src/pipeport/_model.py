"""`load`, and the model that it gives."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeAlias, TypeVar, overload

import numpy as np
import pandas as pd
import pyarrow as pa

from ._contract import INVALID, ROW_CAUSE, ROW_STATUS, SCORED
from ._errors import CheckError, InputError, RefusalError
from ._frames import Frame, frame_of, of_dicts, values_of
from ._one_row import RowScorer, row_scorer
from ._pmml import CommandScorer, as_onnx, converted
from ._scorer import BATCH_ROWS, Scorer
from ._scores import LABEL, ROW_UNSUPPORTED

OnInvalid: TypeAlias = Literal["fail", "mark"]
# The file that is run, its path, the word on its rows, and the PMML that it was made from.
State: TypeAlias = tuple[bytes, str, bool | None, bytes | None]
Table = TypeVar("Table")


class Model:
    """A file that is ready to score, from any number of threads. It can be pickled."""

    def __init__(
        self, path: "str | os.PathLike[str]", independent_rows: bool | None = None
    ) -> None:
        """With no word on `independent_rows`, the file's is taken, or its operators are read."""
        try:
            content = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
        pmml = content if _is_xml(content) else None
        if pmml:
            content = as_onnx(pmml, Path(path).name) or content
        self.__setstate__((content, str(path), independent_rows, pmml))

    def __getstate__(self) -> State:
        return self._state

    def __setstate__(self, state: State) -> None:
        self._state = content, source, independent_rows, _ = state
        self._batch_size = (
            None if independent_rows is None else BATCH_ROWS if independent_rows else 1
        )
        scorer = CommandScorer(content) if _is_xml(content) else Scorer(content, source)
        self.scorer, contract = scorer, scorer.contract
        self._one: RowScorer = row_scorer(scorer) if isinstance(scorer, Scorer) else lambda _: None
        has_label = contract is not None and LABEL not in contract.outputs
        self._prediction = contract.prediction if contract and has_label else None
        self._labels = list(contract.labels if contract else [])
        self._label_of: dict[object, str] = dict(enumerate(self._labels))

    @overload
    def predict(
        self,
        rows: Mapping[str, object] | Sequence[Mapping[str, object]],
        on_invalid: OnInvalid = "fail",
        *,
        explain: bool = False,
    ) -> pd.DataFrame: ...

    @overload
    def predict(
        self, rows: Table, on_invalid: OnInvalid = "fail", *, explain: bool = False
    ) -> Table: ...

    def predict(
        self, rows: object, on_invalid: OnInvalid = "fail", *, explain: bool = False
    ) -> object:
        """One row of answers for each row given, in a frame of the same kind. Dicts give pandas'.

        A row that the engine would drop has nulls, and a `row_status` of 1. One that is invalid
        raises a `CheckError`, or with `on_invalid="mark"` has a status of 2 and a `row_cause`.
        `explain` adds a `baseValue` and each input's `contribution(...)`, which sum to `rawScore`.
        """
        frame = frame_of(rows, self.scorer.lists, self.scorer.input_names)
        return frame.like((self._explained if explain else self).as_arrow(frame, on_invalid))

    @cached_property
    def _explained(self) -> "Model":
        _, source, independent_rows, pmml = self._state
        if self.scorer.contract and "baseValue" in self.scorer.contract.outputs:
            return self
        if not pmml:
            raise RefusalError(
                f"Cannot explain {source}: it was written without contributions. "
                "Write it with export(..., explain=True), or with convert --explain."
            )
        model = Model.__new__(Model)
        content = converted(pmml, Path(source).name, "--explain")
        model.__setstate__((content, source, independent_rows, None))
        return model

    def predict_row(
        self, row: Mapping[str, object], on_invalid: OnInvalid = "fail"
    ) -> dict[str, object]:
        """As `predict`, for one row, at little more than the cost of ONNX Runtime's own call."""
        answer = self._one(row) if on_invalid in ("fail", "mark") else None
        if answer is None:
            if not isinstance(row, Mapping):
                raise InputError(f"Expected a dict, found a {type(row).__name__}.")
            table = self.as_arrow(of_dicts([row]), on_invalid)
            return {name: values_of(table[name])[0] for name in table.column_names}
        answer[ROW_STATUS] = SCORED
        if self._prediction:
            answer[LABEL] = self._label_of.get(answer[self._prediction])
        if on_invalid == "mark":
            answer[ROW_CAUSE], answer[ROW_UNSUPPORTED] = None, False
        return answer

    def as_arrow(self, frame: Frame, on_invalid: OnInvalid) -> pa.Table:
        if on_invalid not in ("fail", "mark"):
            raise InputError(f"on_invalid is 'fail' or 'mark', not {on_invalid!r}.")
        names = self.scorer.input_names
        columns = {name: frame.find(name, names) for name in names}
        # A model that reads no column still answers each row.
        scores = self.scorer.score(columns or {"": frame.labels}, self._batch_size)
        verdicts = scores.verdicts()
        answers = {**scores.values, ROW_STATUS: verdicts[ROW_STATUS]}
        if self._prediction:
            indices = answers[self._prediction].to_numpy(zero_copy_only=False)
            is_known = np.isin(indices, range(len(self._labels)))
            places = pa.array(np.where(is_known, indices, 0).astype("int64"), mask=~is_known)
            answers[LABEL] = pa.array(self._labels, pa.string()).take(places)
        if on_invalid == "mark":
            return pa.table(answers | verdicts)
        for row in np.flatnonzero(verdicts[ROW_STATUS].to_numpy() == INVALID).tolist():
            reason = scores.causes[scores.numbers[row] - 1].reason
            raise CheckError(
                f"The model rejects row {frame.labels[row]}: {reason}. "
                'To go on, pass on_invalid="mark".'
            )
        return pa.table(answers)


def load(path: "str | os.PathLike[str]", *, independent_rows: bool = False) -> Model:
    """Opens an ONNX or PMML file. It needs no Spark.

    Args:
        independent_rows: Your word that no row's answer depends on the others of its batch. A
            network that is not shown to be so is otherwise run row by row.
    """
    return Model(path, independent_rows or None)


def _is_xml(content: bytes) -> bool:
    return content[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")
