"""An MLflow flavor for a file: it loads as a pyfunc, serves, and runs in `spark_udf`."""

import math
import os
import shutil
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pyarrow as pa
from mlflow.models import Model as MlModel
from mlflow.models import ModelSignature
from mlflow.models.model import ModelInfo
from mlflow.types import ColSpec, DataType, Schema
from mlflow.types.schema import AnyType, Array, Map

from ._errors import InputError, RefusalError
from ._frames import frame_of, values_of
from ._model import Model, load
from ._scorer import Scorer

FLAVOR_NAME = "pipeport"
FILE = "model.onnx"
LIBRARIES = ("numpy", "onnxruntime", "pandas", "pyarrow", "tzdata")
# MLflow casts a request to its signature. To any other type that can change a value, as 1.5 to 1.
INPUT_TYPES = {"string": DataType.string, "double": DataType.double}


def save_model(
    file: "str | os.PathLike[str]",
    path: "str | os.PathLike[str]",
    *,
    independent_rows: bool = False,
    mlflow_model: MlModel | None = None,
) -> None:
    """Saves an ONNX or PMML file as an MLflow model, which needs no pipeport to be served."""
    model, folder = load(file), Path(path)
    scorer = model.scorer
    if not isinstance(scorer, Scorer):
        raise RefusalError(f"An MLflow model holds ONNX, and {file} does not convert to that.")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{path} is there already. Name a new folder.")
    saved = mlflow_model or MlModel()
    saved.signature = _signature(model, scorer)
    is_independent = independent_rows or scorer.has_independent_rows
    saved.add_flavor(FLAVOR_NAME, data=FILE, independent_rows=is_independent)
    # Under a name of its own, the copy of this package stands in for no other.
    package = "pipeport_" + version("pipeport").replace(".", "_")
    mlflow.pyfunc.add_to_model(
        saved, f"{package}.mlflow", data=FILE, code="code", python_env="python_env.yaml"
    )
    ignored = shutil.ignore_patterns("cli", "__pycache__")
    shutil.copytree(Path(__file__).parent, folder / "code" / package, ignore=ignored)
    (folder / FILE).write_bytes(scorer.content)
    _save_environment(folder)
    saved.save(str(folder / "MLmodel"))


def log_model(file: "str | os.PathLike[str]", name: str = "model", **options: object) -> ModelInfo:
    """As `save_model`, in the current run. It takes `registered_model_name` too."""
    logged: ModelInfo = MlModel.log(None, sys.modules[__name__], name=name, file=file, **options)
    return logged


def load_model(model_uri: str) -> Model:
    return _load(Path(mlflow.artifacts.download_artifacts(model_uri)))


class _KeepsNulls(pd.arrays.ArrowExtensionArray):  # type: ignore[misc]
    """`spark_udf` casts each column to NumPy's type, which would make a null "None" or False."""

    def astype(self, dtype: object, copy: bool = True) -> object:
        return self if dtype in (np.str_, np.bool_, np.int64) else super().astype(dtype, copy)


class Pyfunc:
    """Marks each row that has no answer, so that one row never fails a request."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def predict(self, rows: pd.DataFrame, params: object = None) -> pd.DataFrame:
        answers = self._model.as_arrow(frame_of(rows, self._model.scorer.lists), "mark")
        columns = {name: _for_json(values_of(answers[name])) for name in answers.column_names}
        return pd.DataFrame(columns).set_axis(rows.index)


def _load_pyfunc(path: str) -> Pyfunc:
    return Pyfunc(_load(Path(path).parent))


def _load(folder: Path) -> Model:
    flavor = MlModel.load(str(folder)).flavors[FLAVOR_NAME]
    return Model(folder / flavor["data"], flavor["independent_rows"])


def _signature(model: Model, scorer: Scorer) -> ModelSignature:
    """Each input may be null, which MLflow allows only of one that is not required."""
    names = {each.name: INPUT_TYPES.get(each.wanted, AnyType()) for each in scorer.inputs}
    if not scorer.contract:
        names = {name: AnyType() for name in names}
    structs = {name.partition(".")[0]: AnyType() for name in names if "." in name}
    inputs = [ColSpec(own, name, required=False) for name, own in (names | structs).items()]
    none = pa.table({name: [] for name in scorer.input_names})
    outputs = [
        ColSpec(_output_type(field.type), field.name, required=False)
        for field in model.predict(none, "mark").schema
    ]
    return ModelSignature(Schema([*inputs]), Schema([*outputs]))


def _output_type(own: pa.DataType) -> DataType | Array | Map:
    if pa.types.is_map(own):
        return Map(_output_type(own.item_type))
    if pa.types.is_list(own):
        return Array(_output_type(own.value_type))
    if pa.types.is_floating(own):
        return DataType.double
    if pa.types.is_integer(own):
        return DataType.long
    return DataType.boolean if pa.types.is_boolean(own) else DataType.string


def _for_json(column: Sequence[object]) -> pd.Series:
    """MLflow's server writes NaN and the infinities as they are, and JSON has none."""

    def plain(value: object) -> object:
        if isinstance(value, list):
            return [plain(item) for item in value]
        if isinstance(value, dict):
            return {str(key): plain(item) for key, item in value.items()}
        if pd.isna(value):
            return None
        if isinstance(value, float) and math.isinf(value):
            return math.copysign(sys.float_info.max, value)
        return value.isoformat() if hasattr(value, "isoformat") else value

    values = [plain(value) for value in column]
    kinds = {type(value) for value in values if value is not None}
    if None not in values:
        return pd.Series(values)
    if kinds == {dict}:
        # `spark_udf` fails on a null map.
        return pd.Series([value or {} for value in values])
    if kinds in ({str}, {bool}, {int}):
        return pd.Series(_KeepsNulls(pa.array(values)))
    return pd.Series(values, dtype=object)


def _save_environment(folder: Path) -> None:
    pins = [f"mlflow=={mlflow.__version__}", *(f"{name}=={version(name)}" for name in LIBRARIES)]
    (folder / "requirements.txt").write_text("".join(f"{pin}\n" for pin in pins))
    python = ".".join(map(str, sys.version_info[:3]))
    (folder / "python_env.yaml").write_text(
        f"python: {python}\nbuild_dependencies:\n- pip\ndependencies:\n- -r requirements.txt\n"
    )
