"""Spark's side of `fit.js`. Its clock starts once the session is up.

python spark_fit.py PIPELINE ROWS SCHEMA OUTPUT RUNS
"""

import json
import sys
import time
import timeit

from pyspark.ml import Pipeline, Transformer
from pyspark.ml.classification import LogisticRegression
from session import start_spark


def main() -> None:
    unfitted, path, schema, output, runs = sys.argv[1:]
    spark = start_spark()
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
