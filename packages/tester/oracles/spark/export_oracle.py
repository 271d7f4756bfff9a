"""Real Spark, which fits a drawn pipeline, has `pipeport.export` write it, and answers fresh rows.

It takes a line of JSON and gives one. Rows reach Spark by another way than those of an export.
"""

import json
import os
import sys
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import pipeport
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.linalg import Vectors
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

Json = dict[str, Any]
WRITING = {"ignoreNullFields": "false", "timeZone": "UTC"}


def frame_of(spark: SparkSession, schema: Json, rows: list[Json], partitions: int) -> DataFrame:
    def spelt(cell: Any, field: Json) -> Any:
        if cell is None or isinstance(field["type"], str):
            return cell
        return {"type": 1, "values": cell} if isinstance(cell, list) else {"type": 0, **cell}

    fields = schema["fields"]
    lines = [json.dumps({f["name"]: spelt(row[f["name"]], f) for f in fields}) for row in rows]
    reader = spark._jsparkSession.read()
    reader = reader.schema(spark._jsparkSession.parseDataType(json.dumps(schema)))
    return DataFrame(reader.json(spark._jsc.parallelize(lines, partitions)), spark)


def stage_of(described: Json) -> Any:
    module, _, name = described["class"].rpartition(".")
    kind = getattr(import_module(module if "xgboost" in module else f"pyspark.ml.{module}"), name)

    def value(given: Any) -> Any:
        if isinstance(given, list):
            return [value(each) for each in given]
        if isinstance(given, dict):
            return Vectors.dense(given["values"])
        return float(given) if given in ("NaN", "Inf", "-Inf") else given

    return kind(**{key: value(given) for key, given in described["params"].items()})


def answers(model: PipelineModel, frame: DataFrame, outputs: list[str]) -> list[Json]:
    """Each row has a partition and a job of its own, so that one row's throw hides no other."""
    texts = model.transform(frame).select(F.to_json(F.struct(*outputs), WRITING))._jdf.toJavaRDD()
    jvm = frame.sparkSession.sparkContext
    found = []
    for at in range(texts.getNumPartitions()):
        one = jvm._gateway.new_array(jvm._jvm.int, 1)
        one[0] = at
        try:
            rows = texts.collectPartitions(one)[0]
            found.append(json.loads(rows[0].getString(0)) if rows else {"$status": "skipped"})
        except Exception:
            found.append({"$status": "invalid"})
    return found


def exported(model: PipelineModel, frame: DataFrame, request: Json) -> Json:
    folder = Path(request["folder"])
    paths = [folder / f"model.{each}" for each in request["formats"]]
    options = {"select": request["outputs"], "sample_rows": request["sampleRows"], "progress": False}
    try:
        try:
            pipeport.export(model, frame, *paths, **options)
            return {}
        except pipeport.CheckError as error:
            if "sentinels=True" not in str(error):
                raise
        pipeport.export(model, frame, *paths, sentinels=True, **options)
        return {"needsSentinels": True}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


def serve() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "1",
    }
    spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    for line in sys.stdin:
        request = json.loads(line)
        for key, value in request.get("settings", {}).items():
            spark.conf.set(key, value)
        reply: Json = {"version": spark.version}
        try:
            if "stages" in request:
                schema = request["schema"]
                training = frame_of(spark, schema, request["training"], 1)
                model = Pipeline(stages=[stage_of(each) for each in request["stages"]]).fit(
                    training
                )
                model.write().overwrite().save(request["path"])
                fresh = frame_of(spark, schema, request["rows"], len(request["rows"]))
                reply["rows"] = answers(model, fresh, request["outputs"])
                reply["schema"] = (
                    model.transform(fresh).select(request["outputs"]).schema.jsonValue()
                )
            else:
                reply |= exported(model, frame_of(spark, schema, request["frame"], 2), request)
        except Exception as error:
            reply["error"] = str(error)[:400]
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve()
