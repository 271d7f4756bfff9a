"""Runs integrations/jvm/spark on real Spark with two executors: from Scala, and TFRecords from PySpark too."""

import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import pyspark
from pyspark.ml.linalg import Vectors, VectorUDT
from pyspark.sql import SparkSession
from pyspark.sql.types import StructType

ROOT = Path(__file__).resolve().parents[3]
JVM = ROOT / "integrations/jvm"
LINE = "3.5" if pyspark.__version__ < "4" else "4"
JAR = JVM / f"spark/target/pipeport-spark-{LINE}.jar"
# TensorFlow wrote it.
SAMPLE = ROOT / "fixtures/tensorflow/features.tfrecord"
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def setUpModule():
    global spark, scratch
    scratch = Path(tempfile.mkdtemp())
    unittest.addModuleCleanup(shutil.rmtree, scratch)
    classes = f"{JVM}/scorer/target/test-classes:{scratch}"
    path = f"{Path(pyspark.__file__).parent}/jars/*:{JAR}:{classes}"
    compiler = ["java", *QUICK_START.split(), "-cp", path, "scala.tools.nsc.Main", "-usejavacp", "-nowarn"]
    subprocess.run(
        [*compiler, "-encoding", "UTF-8", "-d", scratch, Path(__file__).with_name("FromScala.scala")], check=True
    )
    settings = {
        "spark.jars": str(JAR),
        "spark.driver.extraClassPath": f"{JAR}:{classes}",
        "spark.driver.extraJavaOptions": f"{QUICK_START} -Dpipeport.root={ROOT}",
        "spark.executor.extraJavaOptions": QUICK_START,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        "spark.task.maxFailures": "1",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.datetime.java8API.enabled": "true",
    }
    spark = SparkSession.builder.master("local-cluster[2,1,1024]").config(map=settings).getOrCreate()
    unittest.addModuleCleanup(spark.stop)


class Scala(unittest.TestCase):
    def test_each(self):
        checks = spark._jvm.FromScala(spark._jsparkSession, str(scratch))
        for name in ("vectors", "pipeline", "rowsWithNoAnswer", "timesOfJavaSql", "networks", "records"):
            with self.subTest(name):
                getattr(checks, name)()
        self.assertEqual(spark._jsc.sc().getExecutorMemoryStatus().size(), 3)


def read(path, **options):
    return spark.read.format("tfrecord").options(**options).load(str(path))


class TfRecords(unittest.TestCase):
    def setUp(self):
        self.folder = scratch / self._testMethodName

    def write(self, query, mode="error", **options):
        frame = spark.sql(query) if isinstance(query, str) else query
        frame.write.format("tfrecord").mode(mode).options(**options).save(str(self.folder))

    def test_reads_what_tensorflow_wrote(self):
        rows = read(SAMPLE)
        self.assertEqual(rows.schema.simpleString(), "struct<blob:binary,id:bigint,score:float,words:array<string>>")
        self.assertEqual(
            rows.collect(),
            [
                (b"\xff\x00\x80", 2**53 + 1, 0.5, None),
                (None, -(2**63), None, ["a", "東京"]),
                (None, None, float("-inf"), [""]),
                (None, None, None, None),
            ],
        )

    def test_a_hint_settles_what_it_names_and_changes_no_value(self):
        rows = read(SAMPLE, schemaHint="struct<score:array<double>>")
        self.assertEqual((rows.columns, rows.first().score), (["score", "blob", "id", "words"], [0.5]))
        for hint, message in [
            ("id double", "holds 9007199254740993"),
            ("words string", "has 2 values"),
            ("idd long", "idd"),
        ]:
            with self.assertRaisesRegex(Exception, message):
                read(SAMPLE, schemaHint=hint).collect()

    def test_either_checksum_and_a_cut_are_errors(self):
        whole = SAMPLE.read_bytes()
        flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (0, 20)]
        for content, message in zip(
            [*flipped, whole[:-3]], ["length fails its checksum", "it fails its checksum", "cut off"]
        ):
            self.folder.write_bytes(content)
            with self.assertRaisesRegex(Exception, rf"at byte \d+ of .*{self.folder.name}.*{message}"):
                read(self.folder)

    def test_the_command_reads_what_is_written(self):
        self.write("SELECT float(id) AS x, array(id, -1) AS pair, 'é' AS text FROM range(0, 4, 1, 2)")
        command = ["node", ROOT / "packages/cli/bin/pipeport.js", "score", ROOT / "fixtures/tensorflow/signatures"]
        lines = subprocess.check_output([*command, "-i", self.folder, "--keep", "pair", "--keep", "text"]).splitlines()
        self.assertEqual(
            list(map(json.loads, lines)), [{"pair": [x, -1], "text": "é", "y": 3 * x + 1} for x in range(4)]
        )

    def test_a_vector_goes_round(self):
        self.write("SELECT array(0.5D, 2D) AS v")
        rows = spark.read.format("tfrecord").schema(StructType().add("v", VectorUDT())).load(str(self.folder))
        self.write(rows, "overwrite")
        self.assertEqual(rows.schema[0].dataType, VectorUDT())
        self.assertEqual(read(self.folder).collect(), [(list(Vectors.dense(0.5, 2)),)])

    def test_a_write_that_fails_changes_nothing(self):
        self.write("SELECT 1 AS x")
        with self.assertRaisesRegex(Exception, "is there already"):
            self.write("SELECT 2 AS x")
        with self.assertRaisesRegex(Exception, "holds 0.1, .* roundToFloat"):
            self.write("SELECT 0.1D AS x", "overwrite")
        with self.assertRaisesRegex(Exception, 'cannot hold "x", of date'):
            self.write("SELECT current_date() AS x", "overwrite")
        self.write("SELECT 0.1D AS x", "append", roundToFloat=True)
        self.assertEqual(sorted(round(row.x, 6) for row in read(self.folder).collect()), [0.1, 1])


if __name__ == "__main__":
    unittest.main()
