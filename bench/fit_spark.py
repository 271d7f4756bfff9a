"""Spark's side of `fit.js`. Its clock starts once the session is up.

python fit_spark.py PIPELINE ROWS SCHEMA OUTPUT RUNS
"""

import json
import sys
import time
import timeit

from pyspark.ml import Pipeline, Transformer
from pyspark.ml.classification import LogisticRegression
from pyspark.sql import SparkSession


def main() -> None:
    unfitted, path, schema, output, runs = sys.argv[1:]
    spark = (
        SparkSession.builder.master("local[*]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.memory", "3g")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    pipeline = Pipeline.load(unfitted)
    assembler, lr = pipeline.getStages()
    assert isinstance(assembler, Transformer) and isinstance(lr, LogisticRegression)

    start = time.perf_counter()
    rows = spark.read.csv(path, schema, header=True)
    pipeline.fit(rows).save(output)
    whole = time.perf_counter() - start

    cached = assembler.transform(rows).select("features", "label").cache()
    cached.count()
    fit = min(timeit.repeat(lambda: lr.fit(cached), number=1, repeat=int(runs)))
    coefficients = lr.fit(cached).coefficients.toArray().tolist()
    result = {"version": spark.version, "whole": whole, "fit": fit, "coefficients": coefficients}
    print(json.dumps(result))


if __name__ == "__main__":
    main()
