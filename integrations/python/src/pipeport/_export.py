"""`export`: convert in a scratch folder, have the engine prove it there, and only then keep it."""

import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ._errors import InputError
from ._proof import CASE, Proof
from ._report import Report

if TYPE_CHECKING:
    from pyspark.ml import Transformer
    from pyspark.sql import DataFrame

PathLike: TypeAlias = "str | os.PathLike[str]"


def export(
    model: "Transformer",
    df: "DataFrame",
    *paths: PathLike,
    stand_ins: "Mapping[Transformer | str, str] | None" = None,
    select: Sequence[str] = (),
    sample_rows: int = 1000,
    case: "PathLike | None" = None,
    tmp_dir: "PathLike | None" = None,
) -> Report:
    """Writes a fitted model to each .onnx or .pmml path, if all give Spark's own answers.

    Args:
        df: Rows that `model.transform` takes. Their session gives the settings.
        stand_ins: For a stage or its uid, SQL over `__THIS__` that computes the same.
        select: The output columns. The default is the last model's.
        sample_rows: How many rows of `df` Spark scores, beside the probe rows.
        case: A folder in which to keep the rows and Spark's answers, for `pipeport verify`.
        tmp_dir: A folder or URL that Spark can write, where it shares no disk with this process.
    """
    files = [Path(path) for path in paths]
    folder = None if case is None else Path(case)
    _check_targets(files, folder)
    if sample_rows < 1:
        raise InputError(f"sample_rows must be above 0, not {sample_rows}.")
    # Imported only now, as `load` needs no Spark.
    from ._spark_engine import SparkEngine

    shared = None if tmp_dir is None else os.fspath(tmp_dir)
    engine = SparkEngine(model, df, stand_ins or {}, shared)
    with tempfile.TemporaryDirectory(prefix="pipeport-") as scratch:
        proof = Proof(Path(scratch), engine, [select] if isinstance(select, str) else select)
        report = proof.prove(files, sample_rows)
        moves = {file: Path(scratch, file.name) for file in files}
        _keep(moves | ({folder: Path(scratch, CASE)} if folder else {}))
    return report


def _check_targets(files: Sequence[Path], case: Path | None) -> None:
    if not files:
        raise InputError('There is no file to write. Call export(model, df, "model.onnx").')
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


def _keep(moves: Mapping[Path, Path]) -> None:
    """Everything is copied beside its target before anything is replaced."""
    try:
        with ExitStack() as stack:
            staged = {}
            for target, source in moves.items():
                beside = tempfile.TemporaryDirectory(prefix=".pipeport-", dir=target.parent)
                staged[target] = Path(stack.enter_context(beside), "new")
                (shutil.copytree if source.is_dir() else shutil.copyfile)(source, staged[target])
            for target, copy in staged.items():
                if target.is_dir():
                    target.rename(copy.with_name("old"))
                copy.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None
