"""The flavor, under MLflow's own loader, server and `spark_udf`."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

import mlflow
import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from vectors import FIXTURES, named

import pipeport

CHURN = FIXTURES / "releases/f2ac60e"
ROWS = [json.loads(line) for line in (CHURN / "rows.jsonl").read_bytes().splitlines()][:2]
ROWS.append({**ROWS[0], "age": None})


def setUpModule():
    global scratch
    scratch = Path(tempfile.mkdtemp())
    unittest.addModuleCleanup(shutil.rmtree, scratch)
    pipeport.mlflow.save_model(CHURN / "model.pmml", scratch / "churn")


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


class Flavor(unittest.TestCase):
    def test_it_loads_as_a_pyfunc_with_a_signature(self):
        model = mlflow.pyfunc.load_model(scratch / "churn")
        self.assertEqual(model.metadata.get_input_schema().input_names(), list(ROWS[0]))
        answers = model.predict(pd.DataFrame(ROWS))
        self.assertEqual(list(answers.columns), model.metadata.get_output_schema().input_names())
        self.assertEqual(list(answers.predictedLabel), ["left", "stayed", pd.NA])
        self.assertEqual(list(answers.row_status), [0, 0, 2])

    def test_it_is_logged_in_a_run(self):
        mlflow.set_tracking_uri(f"sqlite:///{scratch / 'runs.db'}")
        experiment = mlflow.create_experiment("churn", (scratch / "artifacts").as_uri())
        with mlflow.start_run(experiment_id=experiment):
            logged = pipeport.mlflow.log_model(named("instants"), "hours")
        rows = pd.DataFrame({"t": ["2024-01-15 09:00:00", "2024-01-15T09:00:00Z"]})
        self.assertEqual(
            list(mlflow.pyfunc.load_model(logged.model_uri).predict(rows).hour), [9, 4]
        )
        self.assertEqual(
            list(pipeport.mlflow.load_model(logged.model_uri).predict(rows).hour), [9, 4]
        )

    def test_it_serves_valid_json_with_no_pipeport_installed(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        flags = [
            "-m",
            scratch / "churn",
            "--env-manager=local",
            "--host=127.0.0.1",
            f"--port={port}",
        ]
        server = subprocess.Popen(
            [sys.executable, "-m", "mlflow", "models", "serve", *flags],
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.addCleanup(server.wait)
        self.addCleanup(os.killpg, server.pid, signal.SIGTERM)
        deadline = time.monotonic() + 180
        while server.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        body = json.dumps({"dataframe_records": [*ROWS, {**ROWS[0], "calls": 1.5}]}).encode()
        request = urllib.request.Request(
            f"http://127.0.0.1:{port}/invocations", body, {"Content-Type": "application/json"}
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
            answers = json.load(response, parse_constant=refuse)["predictions"]
        self.assertEqual([each["prediction"] for each in answers], [0, 1, None, None])
        self.assertAlmostEqual(answers[0]["probability"][0], 0.6393152041789866, 12)
        self.assertIn('"calls" holds 1.5', answers[3]["row_cause"])

    def test_it_runs_in_a_spark_udf(self):
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.log.level": "OFF",
        }
        spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
        self.addCleanup(spark.stop)
        frame = spark.createDataFrame(ROWS)
        score = mlflow.pyfunc.spark_udf(spark, str(scratch / "churn"), env_manager="local")
        answers = (
            frame.select(score(F.struct(*frame.columns)).alias("answer"))
            .select("answer.*")
            .collect()
        )
        self.assertEqual(
            [(row.predictedLabel, row.row_status) for row in answers],
            [("left", 0), ("stayed", 0), (None, 2)],
        )
        self.assertAlmostEqual(answers[0].probability[0], 0.6393152041789866, 12)

        pipeport.mlflow.save_model(named("whole-numbers"), scratch / "whole")
        frame = spark.createDataFrame(
            [(1, 3.0, True), (None, None, None)], "n int, amount double, flag boolean"
        )
        score = mlflow.pyfunc.spark_udf(spark, str(scratch / "whole"), env_manager="local")
        answers = frame.select(score(F.struct(*frame.columns)).alias("answer")).select("answer.*")
        self.assertEqual(
            answers.select("next", "third", "other").collect(), [(2, 1, False), (None, None, None)]
        )
