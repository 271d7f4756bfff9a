"""The transformer and its params."""

import base64
import os
from collections.abc import Callable, Collection, Mapping
from typing import Literal, TypedDict, TypeVar

from pyspark.ml import Transformer
from pyspark.ml.param import Param, Params
from pyspark.ml.util import DefaultParamsReadable, DefaultParamsWritable
from pyspark.sql import DataFrame

from pipeport._session import LEVELS, SessionOptions

from .columns import check_new, named
from .model_file import read_model
from .scores import arg_max, soft_max
from .scoring import Batches, with_fetched

Value = TypeVar("Value")


class MiniBatcher(TypedDict, total=False):
    """Spark hands rows over an Arrow batch at a time, so `time` waits no more than `dynamic`."""

    kind: Literal["fixed", "dynamic", "time"]
    batchSize: int
    maxBatchSize: int
    millisToWait: int


def _one_of(choices: Collection[str]) -> Callable[[str], str]:
    def checked(given: str) -> str:
        if given.upper() not in choices:
            raise ValueError(f"Expected {' or '.join(choices)}, found {given!r}.")
        return given.upper()

    return checked


def _batcher(given: MiniBatcher) -> MiniBatcher:
    _one_of(("FIXED", "DYNAMIC", "TIME"))(given.get("kind", ""))
    size = given.get("batchSize", given.get("maxBatchSize", 1))
    if size < 1:
        raise ValueError(f"A batch size must be above 0, not {size}.")
    return given


def _param(name: str, doc: str, convert: Callable[[Value], Value]) -> "Param[Value]":
    return Param(Params._dummy(), name, doc, convert)


def _mapping(name: str, doc: str) -> "Param[Mapping[str, str]]":
    return _param(name, doc, lambda given: dict(given))


class ONNXModel(Transformer, DefaultParamsReadable["ONNXModel"], DefaultParamsWritable):
    """Adds an ONNX model's answers to a DataFrame. The params are those of SynapseML's."""

    # Spark saves a Python stage's params as JSON, which has no bytes.
    modelPayload: "Param[str]" = _param("modelPayload", "the model's bytes, in base64", str)
    feedDict = _mapping("feedDict", "model input to column; the default is the same name")
    fetchDict = _mapping("fetchDict", "new column to model value; the default is every output")
    softMaxDict = _mapping("softMaxDict", "column of scores to new column of their softmax")
    argMaxDict = _mapping("argMaxDict", "column of scores to new column of their argmax")
    threshold: "Param[float]" = _param("threshold", "above it, a lone score's argmax is 1", float)
    independentRows: "Param[bool]" = _param(
        "independentRows", "your word that rows stay apart", bool
    )
    miniBatcher = _param("miniBatcher", "how many rows run together", _batcher)
    deviceType = _param("deviceType", "CPU or CUDA; unset detects", _one_of(("CPU", "CUDA")))
    optimizationLevel = _param("optimizationLevel", ", ".join(LEVELS), _one_of(LEVELS))

    def __init__(
        self,
        *,
        modelLocation: "str | os.PathLike[str] | None" = None,
        modelPayload: bytes | None = None,
        feedDict: Mapping[str, str] | None = None,
        fetchDict: Mapping[str, str] | None = None,
        softMaxDict: Mapping[str, str] | None = None,
        argMaxDict: Mapping[str, str] | None = None,
        threshold: float | None = None,
        independentRows: bool | None = None,
        miniBatcher: MiniBatcher | None = None,
        deviceType: str | None = None,
        optimizationLevel: str | None = None,
    ) -> None:
        super().__init__()
        self._setDefault(feedDict={}, fetchDict={}, softMaxDict={}, argMaxDict={})
        self._setDefault(miniBatcher={"kind": "fixed", "batchSize": 10})
        self._setDefault(optimizationLevel="ALL_OPT", independentRows=False)
        given = {
            "feedDict": feedDict,
            "fetchDict": fetchDict,
            "softMaxDict": softMaxDict,
            "argMaxDict": argMaxDict,
            "threshold": threshold,
            "independentRows": independentRows,
            "miniBatcher": miniBatcher,
            "deviceType": deviceType,
            "optimizationLevel": optimizationLevel,
        }
        self._set(**{name: value for name, value in given.items() if value is not None})
        if modelLocation is not None:
            self.setModelLocation(modelLocation)
        if modelPayload is not None:
            self.setModelPayload(modelPayload)

    def setModelLocation(self, path: "str | os.PathLike[str]") -> "ONNXModel":
        """Reads a local file with its external weights, or a URL that Spark can read."""
        return self.setModelPayload(read_model(path))

    def setModelPayload(self, value: bytes) -> "ONNXModel":
        return self._set(modelPayload=base64.b64encode(value).decode())

    def setFeedDict(self, value: Mapping[str, str]) -> "ONNXModel":
        return self._set(feedDict=value)

    def setFetchDict(self, value: Mapping[str, str]) -> "ONNXModel":
        return self._set(fetchDict=value)

    def setSoftMaxDict(self, value: Mapping[str, str]) -> "ONNXModel":
        return self._set(softMaxDict=value)

    def setArgMaxDict(self, value: Mapping[str, str]) -> "ONNXModel":
        return self._set(argMaxDict=value)

    def setThreshold(self, value: float) -> "ONNXModel":
        return self._set(threshold=value)

    def setIndependentRows(self, value: bool) -> "ONNXModel":
        return self._set(independentRows=value)

    def setMiniBatcher(self, value: MiniBatcher) -> "ONNXModel":
        return self._set(miniBatcher=value)

    def setMiniBatchSize(self, value: int) -> "ONNXModel":
        return self.setMiniBatcher({"kind": "fixed", "batchSize": value})

    def setDeviceType(self, value: str) -> "ONNXModel":
        return self._set(deviceType=value)

    def setOptimizationLevel(self, value: str) -> "ONNXModel":
        return self._set(optimizationLevel=value)

    def getModelPayload(self) -> bytes:
        if not self.isSet(self.modelPayload):
            raise ValueError("There is no model. Call setModelLocation or setModelPayload.")
        return base64.b64decode(self.getOrDefault(self.modelPayload))

    def getFeedDict(self) -> Mapping[str, str]:
        return self.getOrDefault(self.feedDict)

    def getFetchDict(self) -> Mapping[str, str]:
        return self.getOrDefault(self.fetchDict)

    def getSoftMaxDict(self) -> Mapping[str, str]:
        return self.getOrDefault(self.softMaxDict)

    def getArgMaxDict(self) -> Mapping[str, str]:
        return self.getOrDefault(self.argMaxDict)

    def getThreshold(self) -> float | None:
        return self.getOrDefault(self.threshold) if self.isSet(self.threshold) else None

    def getIndependentRows(self) -> bool:
        return self.getOrDefault(self.independentRows)

    def getMiniBatcher(self) -> MiniBatcher:
        return self.getOrDefault(self.miniBatcher)

    def getDeviceType(self) -> str | None:
        return self.getOrDefault(self.deviceType) if self.isSet(self.deviceType) else None

    def getOptimizationLevel(self) -> str:
        return self.getOrDefault(self.optimizationLevel)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        batcher = self.getMiniBatcher()
        size = batcher.get("batchSize", batcher.get("maxBatchSize"))
        frame = with_fetched(
            dataset,
            self.getModelPayload(),
            self.getFeedDict(),
            self.getFetchDict(),
            Batches(size, self.isSet(self.miniBatcher), self.getIndependentRows()),
            SessionOptions(self.getDeviceType(), self.getOptimizationLevel()),
        )
        for source, name in self.getSoftMaxDict().items():
            check_new(frame, name)
            frame = frame.withColumn(name, soft_max(*named(frame, source)))
        for source, name in self.getArgMaxDict().items():
            check_new(frame, name)
            frame = frame.withColumn(name, arg_max(*named(frame, source), self.getThreshold()))
        return frame
