"""What the peers that need Spark share."""

import atexit
import json
import shutil
import tempfile
from pathlib import Path

from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession
from pyspark.sql.types import StructType


def start_spark(jars: str = "", memory: str = "3g") -> SparkSession:
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.memory", memory)
        .config("spark.jars", jars)
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    return spark


def schema_of(case: str) -> StructType:
    return StructType.fromJson(json.loads(Path(case, "schema.json").read_text()))


def model_of(case: str) -> PipelineModel:
    """Spark reads no zip, so the model is unpacked for the length of the run."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    shutil.unpack_archive(Path(case, "model.zip"), folder)
    return PipelineModel.load(folder)
