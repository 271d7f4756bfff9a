"""Writes a case as PMML with JPMML-SparkML: python jpmml_convert.py CASE OUTPUT"""

import sys

import pyspark2pmml
from pyspark.ml import PipelineModel
from session import schema_of, start_spark


def main() -> None:
    case, output = sys.argv[1:]
    start_spark(pyspark2pmml.spark_jars())
    model = PipelineModel.load(f"{case}/model")
    pyspark2pmml.PMMLBuilder(schema_of(case).add("label", "double"), model).buildFile(output)


if __name__ == "__main__":
    main()
