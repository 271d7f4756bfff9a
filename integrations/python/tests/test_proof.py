"""What an export must pass, what it must stop, and what it must keep to itself, on real Spark."""

import json
import os
import shutil
import stat
import subprocess
import tempfile
import unittest
import warnings
from contextlib import contextmanager
from datetime import date
from pathlib import Path, PureWindowsPath

import numpy as np
import pyarrow as pa
from pyspark.ml import Pipeline, PipelineModel, Transformer
from pyspark.ml.classification import NaiveBayes
from pyspark.ml.feature import Imputer, SQLTransformer, StringIndexer, VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from xgboost.spark import SparkXGBClassifier, SparkXGBRegressor

import pipeport
from pipeport._saving import url_of
from pipeport._spark_sample import sample_of

IS_CONNECT = os.environ.get("SPARK_MODE") == "connect"


def setUpModule():
    global spark, scratch, events, printed
    scratch = Path(tempfile.mkdtemp(" proof"))
    unittest.addModuleCleanup(shutil.rmtree, scratch)
    events = Path(tempfile.mkdtemp())
    unittest.addModuleCleanup(shutil.rmtree, events)
    printed = scratch / "printed"
    builder = SparkSession.builder
    builder = builder.remote("local[1]") if IS_CONNECT else builder.master("local[1]")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "1",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.compress": "false",
        "spark.eventLog.dir": events.as_uri(),
    }
    # The JVM keeps the streams that it was started with.
    with printing_to(printed):
        spark = builder.config(map=settings).getOrCreate()
    unittest.addModuleCleanup(spark.stop)
    spark.conf.set("spark.sql.session.timeZone", "UTC")


@contextmanager
def printing_to(path):
    kept = os.dup(2)
    with path.open("ab") as file:
        os.dup2(file.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def selecting(expression):
    return SQLTransformer(statement=f"SELECT *, {expression} AS y FROM __THIS__")


def own_stage(transform):
    return type("Own", (Transformer,), {"_transform": lambda _, frame: transform(frame)})()


class Case(unittest.TestCase):
    def setUp(self):
        self.out = Path(tempfile.mkdtemp(dir=scratch))
        self.file = self.out / "m.onnx"
        warnings.simplefilter("ignore", pipeport.ExportWarning)

    def export(self, model, frame, **options):
        return pipeport.export(model, frame, self.file, **{"progress": False, **options})

    def assert_stops(self, error, message, model, frame, **options):
        with self.assertRaisesRegex(error, message):
            self.export(model, frame, **options)
        self.assertEqual(list(self.out.iterdir()), [])

    def set(self, key, value):
        spark.conf.set(f"spark.sql.{key}", value)
        self.addCleanup(spark.conf.unset, f"spark.sql.{key}")

    def predicted(self, column, **rows):
        return pipeport.load(self.file).predict(pa.table(rows))[column].to_pylist()


class GoodModels(Case):
    def test_xgboost_is_proved_to_its_own_precision(self):
        df = spark.sql("SELECT double(id % 17) a, double(id % 3 = 0) label FROM range(60)")
        for booster in SparkXGBRegressor, SparkXGBClassifier:
            assembler = VectorAssembler(inputCols=["a"], outputCol="features")
            model = Pipeline(stages=[assembler, booster(n_estimators=3, max_depth=2)]).fit(df)
            self.assertEqual(self.export(model, df).tolerance, 1e-6)
            rows = model.transform(df).collect()
            found = self.predicted("prediction", a=[row.a for row in rows])
            np.testing.assert_allclose(found, [row.prediction for row in rows], atol=1e-6)

    def test_a_probe_that_the_file_marks_is_no_mismatch(self):
        self.set("ansi.enabled", "false")
        stage = selecting("month(to_date(s, 'yyyy-MM-dd')) + hour(from_unixtime(t))")
        df = spark.sql("VALUES ('2024-01-15', 7200L), ('2023-12-03', 0L) AS t(s, t)")
        case = self.out / "case"
        self.export(stage, df, case=case)
        self.assertEqual(self.predicted("y", s=["2020-05-01"], t=[3600]), [6])

        def verify(file):
            return subprocess.run(["pipeport", "verify", case, file], capture_output=True)

        self.assertEqual(verify(self.file).returncode, 0)
        self.export(selecting("month(to_date(s, 'yyyy-MM-dd')) + 0 * t"), df)
        self.assertIn(b"m.onnx: differs", verify(self.file).stdout)

    def test_a_row_of_the_users_that_the_file_marks_is_one(self):
        df = spark.sql("VALUES (7L), (9007199254740993L) AS t(id)")
        message = "(?s)The row is yours.*9007199254740993.*pipeport says"
        self.assert_stops(pipeport.CheckError, message, selecting("id % 10"), df)

    def test_an_infinite_weight_meets_a_stored_0_and_no_other(self):
        rows = [(*np.eye(6)[at].tolist(), at % 2) for at in range(6)] + [(1.0,) * 5 + (0.0, 0)]
        df = spark.createDataFrame(rows, [*"abcdef", "label"])
        assembler = VectorAssembler(inputCols=[*"abcdef"], outputCol="features")
        model = Pipeline(stages=[assembler, NaiveBayes(smoothing=0)]).fit(df)
        self.export(model, df)
        expected = [row.rawPrediction for row in model.transform(df).collect()]
        self.assertEqual(np.isnan(expected).any(axis=1).tolist(), [False] * 6 + [True])
        found = self.predicted("rawPrediction", **dict(zip("abcdef", zip(*rows))))
        np.testing.assert_allclose(np.array(found, float), expected)

    def test_a_frame_of_which_no_row_scores_is_stopped_with_the_cause(self):
        stages = [selecting("nullif(a, a)"), VectorAssembler(inputCols=["y"], outputCol="features")]
        message = "(?s)too few rows.*Spark says: .*null"
        df = spark.sql("VALUES (1D), (2D) AS t(a)")
        self.assert_stops(pipeport.CheckError, message, PipelineModel(stages), df)

    def test_hadoop_takes_the_folder_on_any_system(self):
        for folder in PureWindowsPath(r"C:\Users\A B\stages"), Path("/tmp/A B/stages"):
            path = spark._jvm.org.apache.hadoop.fs.Path(url_of(folder)).toUri().getPath()
            self.assertEqual(path.lstrip("/"), folder.as_posix().lstrip("/"))


class BadFiles(Case):
    def test_a_nan_that_is_no_null_is_named_unless_sentinels_are_promised(self):
        df = spark.sql("VALUES (NULL), (double('NaN')), (3D) AS t(income)")
        stages = [selecting("int(income IS NULL)"), Imputer(inputCol="income", outputCol="filled")]
        model = Pipeline(stages=stages).fit(df)
        self.assert_stops(pipeport.CheckError, "'income' holds NaN", model, df)
        self.export(model, df, sentinels=True)
        self.assertEqual(self.predicted("y", income=[None, np.nan, 1.0]), [1, 0, 0])
        self.export(model, df, select=["filled"])

    def test_a_setting_is_refused_only_where_an_answer_hangs_on_it(self):
        self.set("legacy.timeParserPolicy", "legacy")
        self.set("decimalOperations.allowPrecisionLoss", "false")
        df = spark.sql("SELECT '01/15/24' s, CAST(2 AS decimal(38,10)) a, 1.5 b")
        refusal = pipeport.RefusalError
        self.assert_stops(refusal, "timeParserPolicy", selecting("to_date(s, 'MM/dd/yy')"), df)
        self.assert_stops(refusal, "allowPrecisionLoss", selecting("double(a * a)"), df)
        self.set("caseSensitive", "true")
        twin = SQLTransformer(statement="SELECT *, b + 1 AS B FROM __THIS__")
        self.assert_stops(refusal, "caseSensitive, 'B' and 'b'", twin, df)
        self.export(selecting("double(b * b) + length(s)"), df)

    def test_a_setting_is_followed_and_kept_with_the_case(self):
        self.set("legacy.literal.pickMinimumPrecision", "false")
        self.set("catalog.store.password", "swordfish")
        stage, df = selecting("double(b / 3)"), spark.sql("SELECT CAST(1 AS decimal(3,1)) b")
        self.export(stage, df, case=self.out / "case")
        self.assertEqual(self.predicted("y", b=[1.0]), [0.333333333333])
        flags = json.loads((self.out / "case/case.json").read_text())["flags"]
        self.assertIn("spark.sql.legacy.literal.pickMinimumPrecision=false", flags)
        self.assertNotIn("swordfish", str(flags))

    def test_the_sample_has_each_partition_extreme_null_and_rare_value(self):
        columns = [
            "id",
            "CASE id WHEN 9001 THEN 'LI' WHEN 9002 THEN NULL ELSE if(id % 2 = 0, 'AT', 'SK') END c",
            "CASE id WHEN 11 THEN double('NaN') WHEN 12 THEN 1e9 WHEN 13 THEN -1e9 ELSE id END x",
            "named_struct('on', if(id = 14, DATE '1900-01-01', DATE '2024-01-01')) who",
            "if(id = 15, array(1, NULL), array(1, 2)) list",
        ]
        df = spark.range(0, 20_000, 1, 4).union(spark.range(20_000, 20_001, 1, 1))
        df = df.union(spark.range(20_001, 30_000, 1, 1)).selectExpr(*columns)
        rows = [json.loads(line) for line in sample_of(df, df.columns, 60)]
        ids = {row["id"] for row in rows}
        self.assertEqual(len(ids), 60)
        self.assertLessEqual({0, 11, 12, 13, 14, 15, 9001, 9002, 20_000, 29_999}, ids)
        self.assertEqual({each // 5000 for each in ids}, set(range(6)))

    def test_a_frame_of_hundreds_of_columns_is_sampled(self):
        columns = [f"if(id = {at}, -1, id) x{at}" for at in range(300)]
        df = spark.range(0, 1500, 1, 2).selectExpr(*columns)
        self.assertEqual("".join(sample_of(df, df.columns, 1000)).count(":-1"), 300)

    def test_the_sample_has_a_vectors_extremes(self):
        rows = [(Vectors.dense(at % 7, at), date(2024, 1, 1)) for at in range(80)]
        odd = [None, Vectors.sparse(2, {1: -5}), Vectors.dense(np.nan, 1)]
        df = spark.createDataFrame([*rows, *((each, None) for each in odd)], ["v", "day"])
        text = "".join(sample_of(df, ["v"], 12))
        for part in '"v":null', "-5.0", "NaN":
            self.assertIn(part, text)

    def test_a_stand_in_that_is_wrong_on_one_late_row_is_stopped(self):
        fee = own_stage(lambda df: df.withColumn("y", F.when(df.c != "CH", 2.0).otherwise(0.0)))
        df = spark.range(0, 150_000, 1, 2).selectExpr("if(id = 149000, 'CH', string(id % 9)) c")
        stand_ins = {fee: "SELECT *, if(c IS NULL, 0D, 2D) AS y FROM __THIS__"}
        self.assert_stops(pipeport.CheckError, '"CH"', fee, df, stand_ins=stand_ins)

    def test_a_stand_in_that_leaves_out_a_column_is_refused(self):
        df = spark.sql("VALUES ('AT', 1D, 'a'), ('AT', 2D, NULL) AS t(country, x, note)")
        statement = "SELECT *, x * 2 AS y FROM __THIS__"

        def stops(error, message, transform):
            stage = own_stage(transform)
            model = PipelineModel([stage])
            self.assert_stops(error, message, model, df, stand_ins={stage: statement})

        def if_there(frame):
            is_free = frame.country == "CH" if "country" in frame.columns else F.lit(False)
            return frame.withColumn("y", F.when(is_free, 0.0).otherwise(frame.x * 2))

        def doubled(frame):
            return frame.withColumn("y", frame.x * 2)

        lacks = pipeport.RefusalError, "reads 'country', which its stand-in leaves out"
        stops(*lacks, if_there)
        stops(*lacks, lambda frame: doubled(frame.where("country != 'CH'")))
        stops(pipeport.CheckError, '"AT"', lambda frame: doubled(frame.where("country != 'AT'")))
        stops(pipeport.CheckError, '"note":null', lambda frame: doubled(frame.dropna()))


class Discretion(Case):
    def test_an_export_logs_no_row_and_prints_only_its_progress(self):
        address = "concat('patient-', id, '@', 'example.org') AS plan"
        df = spark.range(0, 1500, 1, 2).selectExpr(address)
        model = StringIndexer(inputCol="plan", outputCol="index").fit(df.limit(3))
        start = printed.stat().st_size
        with printing_to(printed), self.assertWarnsRegex(pipeport.ExportWarning, "not about"):
            report = self.export(model, df, progress=True)
        self.assertGreater(report.invalid, 1)
        if not IS_CONNECT:
            logger = spark._jvm.org.slf4j.LoggerFactory.getLogger("after")
            logger.warn("is heard")
            logger.info("is not")
            *lines, last = printed.read_bytes()[start:].splitlines()
            self.assertEqual({line[:10] for line in lines}, {b"pipeport: "})
            self.assertIn(b"is heard", last)
            spark._jsc.sc().listenerBus().waitUntilEmpty()
        log = b"".join(path.read_bytes() for path in events.rglob("*") if path.is_file())
        self.assertIn(b"Unseen label", log)
        self.assertNotIn(b"@example.org", log)

    def test_a_warning_that_is_made_an_error_writes_nothing(self):
        df = spark.sql("VALUES ('a'), ('b') AS t(plan)")
        model = StringIndexer(inputCol="plan", outputCol="index").fit(df.limit(1))
        with warnings.catch_warnings():
            warnings.simplefilter("error", pipeport.ExportWarning)
            self.assert_stops(pipeport.ExportWarning, "not about 1", model, df)

    def test_what_is_replaced_stays_private_and_a_link_stays_a_link(self):
        real, case = self.out / "real.onnx", self.out / "case"
        real.touch(0o600)
        self.file.symlink_to(real)
        case.mkdir(0o700)
        self.export(selecting("id + 1"), spark.range(3), case=case)
        self.assertTrue(self.file.is_symlink() and real.stat().st_size > 0)
        self.assertEqual([stat.S_IMODE(at.stat().st_mode) for at in (real, case)], [0o600, 0o700])
