"""Loads a forest in a warm Spark session, and scores rows: python spark_load.py MODEL ROWS"""

import json
import sys
import time

from pyspark.ml.classification import RandomForestClassificationModel
from pyspark.ml.functions import array_to_vector
from session import start_spark

spark = start_spark(memory="12g")
rows = spark.read.parquet(sys.argv[2]).select(array_to_vector("features").alias("features"))
rows.count()
start = time.perf_counter()
model = RandomForestClassificationModel.load(sys.argv[1])
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "shares": [row.probability[1] for row in model.transform(rows).collect()]}))
