"""Runs on real Spark, with two executors in processes of their own."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import warnings
import zipfile
from pathlib import Path
from unittest.mock import Mock, PropertyMock

import numpy as np
import onnx.parser
import pyspark
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import SQLTransformer
from pyspark.ml.linalg import Vectors, VectorUDT
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType
from vectors import SETS, assert_answers, file_of, given_rows

from pipeport._session import SessionOptions
from pipeport_spark import ONNXModel
from pipeport_spark.job import Job

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"
CHURN = FIXTURES / f"spark-{'3.5' if pyspark.__version__ < '4' else '4.3'}/core-churn-forest"


def setUpModule():
    global spark, scratch
    scratch = Path(tempfile.mkdtemp())
    unittest.addModuleCleanup(shutil.rmtree, scratch)
    spark = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.task.maxFailures", "1")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    unittest.addModuleCleanup(spark.stop)


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def converted(case):
    """A case's pipeline, the same as an ONNXModel, its numbered rows, and their statuses."""
    folder = case / "model"
    if not folder.exists():
        folder = scratch / case.name
        with zipfile.ZipFile(case / "model.zip") as archive:
            archive.extractall(folder)
        folder = min(folder.rglob("metadata"), key=lambda path: len(path.parts)).parent
    file = scratch / f"{case.name}.onnx"
    command = [sys.executable, "-m", "pipeport", "convert", folder, "-o", file]
    subprocess.run([*command, "--schema", case / "schema.json"], check=True, capture_output=True)
    model = ONNXModel().setModelLocation(file)
    # The workers can have the model only as bytes.
    file.unlink()
    schema = StructType.fromJson(json.loads((case / "schema.json").read_text())).add("id", "long")
    numbered = [{**row, "id": at} for at, row in enumerate(lines(case / "input.jsonl"))]
    rows = spark.read.json(spark.sparkContext.parallelize(map(json.dumps, numbered), 4), schema)
    statuses = [row.get("$status") for row in lines(case / "expected.jsonl")]
    return PipelineModel.load(str(folder)), model, rows, statuses


def network(name):
    """A case's model, and one feed and its answers from Python's ONNX Runtime."""
    case = FIXTURES / "onnx" / name
    feeds = json.loads((case / "feeds.json").read_text())[1]
    columns = {key: np.reshape(feed["data"], feed["dims"]).tolist() for key, feed in feeds.items()}
    answers = json.loads((case / "answers.json").read_text())[1]
    return ONNXModel(modelLocation=case / "model.onnx"), columns, answers


def exported(stage, schema, *flags):
    """One stage of Spark's own, as an ONNXModel."""
    folder = scratch / stage.uid
    stage.save(str(folder))
    command = [sys.executable, "-m", "pipeport", "convert", folder, "--schema", schema]
    subprocess.run([*command, *flags, "-o", f"{folder}.onnx"], check=True, capture_output=True)
    return ONNXModel(modelLocation=f"{folder}.onnx")


def graph(body):
    text = f"""<ir_version: 8, opset_import: ["": 17]>
        g (float[N] x) => (float[N] y) {{ {body} }}"""
    return ONNXModel(modelPayload=onnx.parser.parse_model(text).SerializeToString())


def doubler(shape):
    text = f"""<ir_version: 8, opset_import: ["": 17]>
        twice (float[{shape}] x) => (float[{shape}] y) {{ hidden = Neg(x) y = Sub(x, hidden) }}"""
    return ONNXModel(modelPayload=onnx.parser.parse_model(text).SerializeToString())


def spark_type(text):
    return spark.sql(f"SELECT CAST(NULL AS {text})").schema[0].dataType


def vector_or_same(cell, own):
    if own != "vector" or cell is None:
        return cell
    return Vectors.sparse(*cell.values()) if isinstance(cell, dict) else Vectors.dense(cell)


def column(frame, name):
    return [row[0] for row in frame.select(name).collect()]


class ConvertedFiles(unittest.TestCase):
    def assert_same_answers(self, actual, expected, names):
        self.assertEqual(actual.select(names).dtypes, expected.select(names).dtypes)
        found, wanted = (frame.select("id", *names).collect() for frame in (actual, expected))
        self.assertEqual([row.id for row in found], [row.id for row in wanted])
        self.assertGreater(len(wanted), 10)
        for name in names:
            left, right = ([row[name] for row in rows] for rows in (found, wanted))
            if isinstance(right[0], str):
                self.assertEqual(left, right)
            else:
                np.testing.assert_allclose(left, right, rtol=1e-9, atol=1e-9)

    def test_the_churn_forest_gives_sparks_answers_from_a_saved_pipeline(self):
        pipeline, model, rows, statuses = converted(CHURN)
        valid = rows.where(rows.id.isin([at for at, status in enumerate(statuses) if not status]))
        Pipeline(stages=[model]).fit(valid).save(str(scratch / "saved"))
        scored = PipelineModel.load(str(scratch / "saved")).transform(valid)
        names = ["prediction", "probability", "rawPrediction", "predicted_outcome"]
        self.assert_same_answers(scored, pipeline.transform(valid), names)

        with self.assertRaisesRegex(Exception, "The model rejects a row: .*VectorAssembler"):
            model.transform(rows).collect()
        marked = model.setFetchDict({"status": "row_status"}).transform(rows)
        self.assertEqual(column(marked, "status"), [2 if status else 0 for status in statuses])

    def test_a_row_that_spark_skips_is_skipped(self):
        pipeline, model, rows, statuses = converted(FIXTURES / "spark-4.3/core-indexer-skip")
        self.assertIn("skipped", statuses)
        self.assert_same_answers(model.transform(rows), pipeline.transform(rows), ["prediction"])


class ContractVectors(unittest.TestCase):
    """The contract's own, which every scorer passes."""

    def frame(self, batch):
        """Times go in as text, which Python's own zone cannot move."""
        rows = []
        for at, row in enumerate(given_rows(batch)):
            cells = [
                cell.isoformat() if hasattr(cell, "isoformat") else cell for cell in row.values()
            ]
            rows.append([at, *map(vector_or_same, cells, batch["schema"].values())])
        schema = StructType().add("id", "long")
        for name, own in batch["schema"].items():
            is_time = own.startswith(("date", "time"))
            schema.add(
                name, VectorUDT() if own == "vector" else spark_type("string" if is_time else own)
            )
        frame = spark.createDataFrame(rows, schema).coalesce(1)
        times = {
            name: own for name, own in batch["schema"].items() if own.startswith(("date", "time"))
        }
        return frame.withColumns({name: F.col(name).cast(own) for name, own in times.items()})

    def test_each_row_has_its_answer(self):
        for each in SETS:
            for batch in each["batches"]:
                with self.subTest(each["name"], about=batch["about"]), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    names = {
                        name for row in batch["rows"] for name in row["answer"] if name[0] != "$"
                    }
                    names |= {"row_status", "row_cause", "row_unsupported"}
                    model = ONNXModel(
                        modelLocation=file_of(each), fetchDict={name: name for name in names}
                    )
                    scored = model.transform(self.frame(batch))
                    instants = [name for name, own in scored.dtypes if own == "timestamp"]
                    as_text = {
                        name: F.date_format(name, "yyyy-MM-dd'T'HH:mm:ssX") for name in instants
                    }
                    answers = [row.asDict() for row in scored.withColumns(as_text).collect()]
                    assert_answers(answers, batch, has_label=False)


class DeclaredTypes(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        items = "year(d) AS a, year(t) AS b, hour(t) AS c, n + 1 AS m, x * 2 AS y, ln(x) AS z"
        cls.stage = SQLTransformer(statement=f"SELECT *, {items} FROM __THIS__")
        schema = "d date, t timestamp, n int, x double"
        cls.model = exported(cls.stage, schema, "--time-zone=UTC", "--no-ansi")

    def rows(self, d="DATE '2024-01-01'", t="timestamp_seconds(1704065400)", n="1", x="1D"):
        return spark.sql(f"SELECT {d} AS d, {t} AS t, {n} AS n, {x} AS x")

    def set_for_test(self, setting, value):
        self.addCleanup(spark.conf.set, setting, spark.conf.get(setting))
        spark.conf.set(setting, value)

    def assert_as_spark(self, rows):
        found, wanted = (
            each.transform(rows).select(*"abcmyz") for each in (self.model, self.stage)
        )
        self.assertEqual(found.dtypes, wanted.dtypes)
        self.assertEqual(repr(found.collect()), repr(wanted.collect()))

    def test_null_and_nan_stay_apart(self):
        self.assert_as_spark(self.rows(x="explode(array(1D, -1D, NULL, double('NaN')))"))

    def test_a_type_that_no_row_could_fit_fails_by_name_before_any_runs(self):
        for name, value in ("d", "19000"), ("x", "current_date()"), ("n", "array(1)"):
            with self.assertRaisesRegex(TypeError, f"The model takes '{name}' as"):
                self.model.transform(self.rows(**{name: value}))

    def test_a_value_that_does_not_fit_fails_the_job_unless_the_status_is_fetched(self):
        with self.assertRaisesRegex(
            Exception, 'rejects a row: "n" holds .1.5., which is no integer'
        ):
            self.model.transform(self.rows(n="1.5")).collect()

    def test_the_frames_own_columns_are_still_its_own(self):
        rows = self.rows()
        self.assertEqual(self.model.transform(rows).select(rows.n, "m").collect(), [(1, 2)])

    def test_a_session_may_prefer_timestamps_with_no_zone(self):
        self.set_for_test("spark.sql.timestampType", "TIMESTAMP_NTZ")
        self.assert_as_spark(self.rows())

    def test_a_file_keeps_to_its_own_zone(self):
        self.set_for_test("spark.sql.session.timeZone", "Etc/UTC")
        with warnings.catch_warnings():
            warnings.filterwarnings("error", ".*time zone")
            self.model.transform(self.rows())
        spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
        with self.assertWarnsRegex(
            UserWarning, "is Asia/Tokyo, but the model keeps to its own, UTC"
        ):
            self.assertEqual(column(self.model.transform(self.rows()), "c"), [23])

    def test_an_earlier_file_with_no_zone_is_refused_outside_utc(self):
        model = ONNXModel(modelLocation=f"file:{FIXTURES}/contract/f2ac60e-hour.onnx")
        self.assertEqual(column(model.transform(self.rows()), "hour"), [23])
        self.set_for_test("spark.sql.session.timeZone", "America/New_York")
        with self.assertRaisesRegex(ValueError, "--time-zone America/New_York"):
            model.transform(self.rows())


class Networks(unittest.TestCase):
    def test_a_row_gets_the_answer_that_it_gets_alone(self):
        rows = spark.createDataFrame([(1.0,), (3.0,)], "x float").coalesce(1)
        centred = graph("mean = ReduceMean(x) y = Sub(x, mean)")
        with self.assertWarnsRegex(UserWarning, "row by row"):
            self.assertEqual(column(centred.setMiniBatchSize(2).transform(rows), "y"), [0, 0])
        self.assertEqual(column(centred.setIndependentRows(True).transform(rows), "y"), [-1, 1])

    def test_a_null_gets_no_label_from_a_graph_that_shows_no_scores(self):
        text = """<ir_version: 8, opset_import: ["": 17]>
            g (float[N, 2] x) => (int64[N] y) { y = ArgMax<axis=1, keepdims=0>(x) }"""
        model = ONNXModel(modelPayload=onnx.parser.parse_model(text).SerializeToString())
        rows = spark.sql("SELECT explode(array(array(1F, 2F), array(1F, NULL))) AS x")
        self.assertEqual(
            column(model.setFetchDict({"y": "y", "status": "row_status"}).transform(rows), "y"),
            [1, None],
        )

    def test_the_argmax_of_a_lone_score_needs_a_threshold(self):
        rows = spark.createDataFrame([(0.1,), (0.4,)], "x float").coalesce(1)
        model = doubler("N").setArgMaxDict({"y": "best"})
        with self.assertRaisesRegex(Exception, "always be 0. Call setThreshold"):
            model.transform(rows).collect()
        self.assertEqual(column(model.setThreshold(0.5).transform(rows), "best"), [0, 1])

    def test_weights_in_other_files_go_to_the_workers(self):
        text = """<ir_version: 8, opset_import: ["": 17]>
            g (float[N] x) => (float[N] y) { y = Mul(x, w) }"""
        model = onnx.parser.parse_model(text)
        model.graph.initializer.append(onnx.numpy_helper.from_array(np.float32([3]), "w"))
        onnx.save(model, scratch / "apart.onnx", save_as_external_data=True, size_threshold=0)
        scored = ONNXModel(modelLocation=scratch / "apart.onnx").transform(
            spark.sql("SELECT 2F AS x")
        )
        self.assertEqual(column(scored, "y"), [6])

    def test_telemetry_is_off_before_the_runtime_is_imported(self):
        program = """if True:
            import os, sys
            def stop(event, args):
                if event == "import" and args[0] == "onnxruntime":
                    print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
                    os._exit(0)
            sys.addaudithook(stop)
            import pipeport_spark"""
        env = {key: value for key, value in os.environ.items() if key != "ORT_DISABLE_TELEMETRY"}
        self.assertEqual(subprocess.check_output([sys.executable, "-c", program], env=env), b"1\n")

    def test_an_image_column_is_scored(self):
        model, columns, answers = network("tf2onnx-convnet")
        images = [(image,) for image in columns["image"]]
        rows = spark.createDataFrame(images, "`my.pixels` array<array<array<float>>>")
        model.setFeedDict({"image": "my.pixels"}).setFetchDict({"scores": "dense"})
        model.setSoftMaxDict({"scores": "probability"}).setArgMaxDict({"scores": "prediction"})
        scored = model.transform(rows).select("scores", "probability", "prediction").collect()
        scores, probability, prediction = zip(*scored)
        expected = np.array(answers["dense"])
        powers = np.exp(expected)
        np.testing.assert_allclose(scores, expected, atol=1e-5)
        np.testing.assert_allclose(probability, powers / powers.sum(1, keepdims=True), atol=1e-5)
        self.assertEqual(list(prediction), expected.argmax(1).tolist())

    def test_a_zipmap_is_a_map_whose_argmax_is_a_key(self):
        model, columns, answers = network("skl2onnx-columns-zipmap")
        scalars = [[value for [value] in values] for values in columns.values()]
        rows = spark.createDataFrame(list(zip(*scalars)), list(columns))
        scored = model.setArgMaxDict({"output_probability": "best"}).transform(rows).collect()
        self.assertEqual([row.best for row in scored], answers["output_label"])
        self.assertEqual(set(scored[0].output_probability), set(answers["output_probability"][0]))

    def test_seven_rows_in_fixed_batches_of_five_beside_an_empty_partition(self):
        vectors = [(Vectors.sparse(2, {0: at}),) for at in range(7)]
        parts = spark.sparkContext.parallelize([vectors, []], 2).flatMap(lambda part: part)
        rows = spark.createDataFrame(parts, ["x"])
        scored = doubler("5,2").setFetchDict({"y": "y", "minus": "hidden"}).transform(rows)
        expected = [(x, [2 * at, 0], [-at, 0]) for at, (x,) in enumerate(vectors)]
        self.assertEqual(scored.collect(), expected)

    def test_rows_may_differ_in_length(self):
        rows = spark.createDataFrame([([1],), ([2, 3],), ([4],)], "x array<int>").coalesce(1)
        self.assertEqual(column(doubler("N,M").transform(rows), "y"), [[2], [4, 6], [8]])

    def test_a_process_asks_for_a_models_bytes_only_once(self):
        broadcast, value = Mock(), PropertyMock(return_value=doubler("N").getModelPayload())
        type(broadcast).value = value
        job = Job(broadcast, "digest", ("y",), SessionOptions(), [], 10)
        self.assertIs(job.scorer(), job.scorer())
        value.assert_called_once()

    def test_cuda_is_refused_where_there_is_none(self):
        model = doubler("N").setFeedDict({"x": "id"}).setDeviceType("cuda")
        with self.assertRaisesRegex(Exception, "deviceType is CUDA, but"):
            model.transform(spark.range(1)).collect()
