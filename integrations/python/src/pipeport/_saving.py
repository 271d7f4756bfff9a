"""A live model as a local folder in Spark's format, with SQL in the place of some stages."""

import json
import uuid
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path, PurePath
from urllib.parse import unquote

from pyspark.ml import Estimator, PipelineModel, Transformer
from pyspark.ml.tuning import CrossValidatorModel, TrainValidationSplitModel
from pyspark.ml.util import MLWritable, MLWriter
from pyspark.sql import SparkSession

from ._errors import InputError, RefusalError
from ._json import JsonObject
from ._spark import cause_of, is_connect

# The packages whose stages the command can read from their saves.
LIBRARIES = ("pyspark.ml.", "xgboost.spark.", "synapse.ml.", "mmlspark.")


def stages_of(model: object) -> list[Transformer]:
    """With nested pipelines laid flat, and a tuning model's best in its place."""
    if isinstance(model, PipelineModel):
        return [leaf for stage in model.stages for leaf in stages_of(stage)]
    if isinstance(model, (CrossValidatorModel, TrainValidationSplitModel)):
        return stages_of(model.bestModel)
    if isinstance(model, Transformer):
        return [model]
    name = type(model).__name__
    if isinstance(model, Estimator):
        raise InputError(f"The {name} is not fitted. Export what its fit() gives.")
    raise InputError(f"Expected a fitted model of pyspark.ml, found a {name}.")


def statements_for(
    stages: Sequence[Transformer], stand_ins: Mapping[Transformer | str, str]
) -> dict[str, str]:
    """The stand-ins by uid. Each stage of the user's own must have one."""
    statements = {key if isinstance(key, str) else key.uid: sql for key, sql in stand_ins.items()}
    uids = [stage.uid for stage in stages]
    for uid in statements.keys() - uids:
        raise InputError(f"The model has no stage {uid}. Its stages are {', '.join(uids)}.")
    unknown = [
        f"stage {at + 1} of {len(stages)}, {stage.uid}, has the class {type(stage).__name__}"
        for at, stage in enumerate(stages)
        if stage.uid not in statements and not type(stage).__module__.startswith(LIBRARIES)
    ]
    if unknown:
        raise RefusalError(
            f"Cannot export: {'; '.join(unknown)}, which pipeport does not know.\n"
            'Say what it computes: stand_ins={stage: "SELECT *, ... AS y FROM __THIS__"}.'
        )
    return statements


def save(
    spark: SparkSession,
    stages: Sequence[Transformer],
    statements: Mapping[str, str],
    folder: Path,
    tmp_dir: str | None,
) -> list[Path]:
    """Gives each stage's folder. They are saved one by one, as one's own may have no writer."""
    names = [f"{at:0{len(str(len(stages)))}}_{stage.uid}" for at, stage in enumerate(stages)]
    local = folder / "stages"
    root = f"{tmp_dir.rstrip('/')}/pipeport-{uuid.uuid4().hex}" if tmp_dir else url_of(local)
    written = {name: stage for name, stage in zip(names, stages) if stage.uid not in statements}
    advice = "Give a tmp_dir that the driver and every worker can write and read."
    is_local = False
    try:
        # Each is a job or two, which mostly wait. Through Connect, a session is its own thread's.
        with ThreadPoolExecutor(4) as pool:
            each = map if is_connect(spark) else pool.map
            writers = [_writer_of(stage) for stage in written.values()]
            list(each(lambda writer, name: writer.save(f"{root}/{name}"), writers, written))
        if tmp_dir and written:
            _fetch(spark, root, local)
        is_whole = all(_is_whole(local / name) for name in written)
        is_local = is_whole and not tmp_dir
    except Exception as error:
        place = tmp_dir or "a local folder"
        raise InputError(f"Cannot save the model to {place}: {cause_of(error)}\n{advice}") from None
    finally:
        if not is_local:
            _remove(spark, root)
    if not is_whole:
        raise InputError(f"Spark saved the model where this process cannot read it. {advice}")

    def describe(place: Path, name: str, uid: str, params: JsonObject) -> None:
        metadata = {"class": name, "uid": uid, "sparkVersion": spark.version, "paramMap": params}
        (place / "metadata").mkdir(parents=True)
        (place / "metadata" / "part-00000").write_text(json.dumps(metadata))

    uids = [stage.uid for stage in stages]
    describe(folder, "org.apache.spark.ml.PipelineModel", "PipelineModel", {"stageUids": uids})
    for name, uid in zip(names, uids):
        if uid in statements:
            params = {"statement": statements[uid]}
            describe(local / name, "org.apache.spark.ml.feature.SQLTransformer", uid, params)
    return [local / name for name in names]


def _writer_of(stage: Transformer) -> MLWriter:
    if not isinstance(stage, MLWritable):
        raise TypeError(f"{stage.uid} has no writer")
    return stage.write()


def url_of(folder: PurePath) -> str:
    """Hadoop takes no backslash, needs a slash before a drive, and reads `%20` as it stands."""
    path = folder.as_posix()
    return f"file://{path}" if path.startswith("/") else f"file:///{path}"


def _is_whole(stage: Path) -> bool:
    """The driver marks a folder as done even when its parts lie on the workers' own disks."""
    folders = {stage / "metadata", *(mark.parent for mark in stage.rglob("_SUCCESS"))}
    return all(any(folder.glob("part-*")) for folder in folders)


def _fetch(spark: SparkSession, root: str, local: Path) -> None:
    files = spark.read.format("binaryFile").option("recursiveFileLookup", "true").load(root)
    marker = f"/{root.rpartition('/')[2]}/"
    for file in files.select("path", "content").collect():
        path = local / unquote(file["path"].partition(marker)[2])
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file["content"])


def _remove(spark: SparkSession, root: str) -> None:
    # Where Spark could not write it cannot remove either, and the first error says more.
    with suppress(Exception):
        if is_connect(spark):
            from pyspark.ml.connect.readwrite import RemoteMLWriter

            RemoteMLWriter.handleOverwrite(root, True)
        elif spark._jvm:
            path = spark._jvm.org.apache.hadoop.fs.Path(root)
            path.getFileSystem(spark._jsc.hadoopConfiguration()).delete(path, True)
