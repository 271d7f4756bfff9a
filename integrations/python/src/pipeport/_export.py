"""`export`: convert in a scratch folder, have the engine prove it there, and only then keep it."""

import os
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

from ._engine import LiveEngine
from ._errors import ExportWarning, InputError
from ._keep import keep
from ._proof import CASE, Proof
from ._report import Report

PathLike: TypeAlias = "str | os.PathLike[str]"


def export(
    model: object,
    rows: object,
    *paths: PathLike,
    stand_ins: Mapping[Any, Any] | None = None,
    select: Sequence[str] = (),
    explain: bool = False,
    sample_rows: int = 1000,
    case: "PathLike | None" = None,
    tmp_dir: "PathLike | None" = None,
    sentinels: bool = False,
    progress: bool = True,
) -> Report:
    """Writes a fitted model to each .onnx or .pmml path, if all give its engine's own answers.

    Args:
        model: Of scikit-learn, with the boosters, or of `pyspark.ml`.
        rows: Some that the model takes: a pandas frame or a numpy array, or for Spark a
            DataFrame, whose session gives the settings.
        stand_ins: For a step or its path, a function that computes the same. For a stage of
            Spark's or its uid, SQL over `__THIS__`.
        select: The output columns. The default is the last model's.
        explain: Whether the files also give each input's contribution to an answer.
        sample_rows: How many of `rows` the engine scores, beside the probe rows.
        case: A folder in which to keep the rows and the engine's answers, for `pipeport verify`.
        tmp_dir: A folder or URL that Spark can write, where it shares no disk with this process.
        sentinels: Your word that whatever scores the files tells NaN from null, by the contract.
        progress: Whether each step is named on standard error.
    """
    files = [Path(path) for path in paths]
    folder = None if case is None else Path(case)
    _check_targets(files, folder)
    if sample_rows < 1:
        raise InputError(f"sample_rows must be above 0, not {sample_rows}.")
    engine = _engine_for(model, rows, stand_ins or {}, tmp_dir)
    with tempfile.TemporaryDirectory(prefix="pipeport-") as scratch:
        columns = [select] if isinstance(select, str) else select
        proof = Proof(Path(scratch), engine, columns, _tell if progress else lambda _: None)
        report = proof.prove(files, sample_rows, sentinels, explain)
        # Before anything is kept, as a filter may make errors of them.
        for text in report.warnings:
            warnings.warn(text, ExportWarning, stacklevel=2)
        moves = {file: Path(scratch, file.name) for file in files}
        keep(moves | ({folder: Path(scratch, CASE)} if folder else {}))
    return report


def _engine_for(
    model: object, rows: Any, stand_ins: Mapping[Any, Any], tmp_dir: "PathLike | None"
) -> LiveEngine:
    """Each is imported only for a model of its own, as neither needs the other's library."""
    packages = {base.__module__.partition(".")[0] for base in type(model).__mro__}
    if "pyspark" in packages:
        from ._spark_engine import SparkEngine

        return SparkEngine(model, rows, stand_ins, None if tmp_dir is None else os.fspath(tmp_dir))
    if isinstance(model, type) or not any(hasattr(model, name) for name in ("fit", "predict")):
        found = type(model).__name__
        raise InputError(f"Expected a fitted model of scikit-learn or pyspark.ml, found a {found}.")
    if find_spec("sklearn") is None:
        raise InputError("To export this model, install scikit-learn.")
    from ._sklearn.engine import SklearnEngine

    return SklearnEngine(model, rows, stand_ins)


def _check_targets(files: Sequence[Path], case: Path | None) -> None:
    if not files:
        raise InputError('There is no file to write. Call export(model, rows, "model.onnx").')
    for file in files:
        if file.suffix.lower() not in (".onnx", ".pmml"):
            raise InputError(f"Cannot tell what to write to {file}: name it .onnx or .pmml.")
        if file.is_dir():
            raise InputError(f"Cannot write {file}: it is a folder.")
    for path in [*files, *([case] if case else [])]:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: there is no local folder {path.parent}.")
    if case is None:
        return
    if any(file.resolve().is_relative_to(case.resolve()) for file in files):
        raise InputError(f"The case {case} is replaced whole, so write the files outside it.")
    own = {"case.json", "schema.json", "input.jsonl", "expected.jsonl", "model"}
    if case.is_file() or (case.is_dir() and set(os.listdir(case)) not in (set(), own)):
        raise InputError(f"{case} holds something other than a case. Name a new folder.")


def _tell(step: str) -> None:
    print(f"pipeport: {step}", file=sys.stderr, flush=True)
