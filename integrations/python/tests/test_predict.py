"""`load`, `predict` and `predict_row`, against the installed wheel. It needs no Spark."""

import json
import pickle
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pyarrow as pa
from vectors import FIXTURES, SETS, assert_answers, file_of, given_rows, named

import pipeport

CHURN = FIXTURES / "releases/f2ac60e"
ROWS = [json.loads(line) for line in (CHURN / "rows.jsonl").read_bytes().splitlines()][:2]
ARROW_TYPES = {
    "float": pa.float32(),
    "integer": pa.int32(),
    "timestamp": pa.timestamp("us", "UTC"),
    "array<string>": pa.list_(pa.string()),
}
load = cache(pipeport.load)


def as_arrow(batch):
    def column(name, own):
        values = [row[name] for row in given_rows(batch)]
        if own == "vector" and any(isinstance(value, dict) for value in values):
            values = [{"values": each} if isinstance(each, list) else each for each in values]
        return pa.array(values, ARROW_TYPES.get(own))

    return pa.table({name: column(name, own) for name, own in batch["schema"].items()})


class ContractVectors(unittest.TestCase):
    def each_batch(self, check):
        for each in SETS:
            if each["name"] == "release-42174a3" and version("onnxruntime") < "1.21":
                continue  # That release wrote trees which no earlier runtime has.
            for file in filter(Path.exists, [file_of(each), file_of(each, "pmml")]):
                for batch in each["batches"]:
                    with self.subTest(file.name, about=batch["about"]):
                        check(load(file), batch)

    def test_in_arrow(self):
        def check(model, batch):
            assert_answers(model.predict(as_arrow(batch), "mark").to_pylist(), batch)
            self.assertEqual(model.predict(as_arrow(batch).slice(0, 0)).num_rows, 0)

        self.each_batch(check)

    def test_row_by_row(self):
        def check(model, batch):
            assert_answers([model.predict_row(row, "mark") for row in given_rows(batch)], batch)

        self.each_batch(check)

    def test_the_runtime_alone_takes_no_rows(self):
        for file in [file_of(each) for each in SETS if "file" not in each]:
            session = load(file).scorer.session
            feeds = {
                port.name: np.empty(
                    [0, *(size if isinstance(size, int) else 1 for size in port.shape[1:])],
                    object if "string" in port.type else float,
                )
                for port in session.get_inputs()
            }
            self.assertEqual({len(output) for output in session.run(None, feeds)}, {0}, file.name)


class Frames(unittest.TestCase):
    def test_each_kind_of_frame_gives_its_own_kind(self):
        model = load(CHURN / "model.onnx")
        columns = {name: [row[name] for row in ROWS] for name in ROWS[0]}
        wanted = model.predict(ROWS)
        names = ["rawPrediction", "probability", "prediction", "predicted_outcome"]
        self.assertEqual(list(wanted.columns), [*names, "row_status", "predictedLabel"])
        self.assertEqual(list(wanted.predictedLabel), ["left", "stayed"])
        self.assertEqual(model.predict_row(ROWS[1]), wanted.iloc[1].to_dict())
        pd.testing.assert_frame_equal(model.predict(columns), wanted)
        pd.testing.assert_frame_equal(model.predict(ROWS[0]), wanted[:1])
        indexed = pd.DataFrame(ROWS, index=["a", "b"]).astype({"plan": "category", "age": "Int64"})
        pd.testing.assert_frame_equal(model.predict(indexed), wanted.set_index(indexed.index))
        self.assertEqual(model.predict(pa.table(columns)).to_pylist(), wanted.to_dict("records"))
        self.assertEqual(list(model.predict([]).columns), list(wanted.columns))

    @unittest.skipUnless(find_spec("polars"), "polars is not installed")
    def test_polars_keeps_null_and_nan_apart(self):
        import polars as pl

        answers = load(named("null-and-nan")).predict(pl.DataFrame({"x": [None, float("nan")]}))
        self.assertEqual(answers["big"].to_list(), [0, 1])
        texts = pl.DataFrame({"s": ["😡", None]}, {"s": pl.Categorical})
        self.assertEqual(load(named("texts")).predict(texts)["kind"].to_list(), [1, 3])

    def test_to_pandas_a_nan_is_null(self):
        answers = load(named("null-and-nan")).predict(pd.DataFrame({"x": [20, np.nan]}))
        self.assertEqual(list(answers.big), [1, 0])

    def test_a_time_of_pandas_with_no_zone_is_read_as_pyspark_reads_it(self):
        rows = pd.DataFrame({"t": pd.to_datetime(["2024-03-29 09:30", "2024-11-03 01:30", None])})
        for extension in "onnx", "pmml":
            answers = load(named("instants", extension)).predict(rows)
            self.assertEqual([answers.hour[0], answers.seconds[1]], [9, 1730615400])
            self.assertTrue(answers.hour.isna()[2])

    def test_a_mixed_column_marks_only_the_rows_that_do_not_fit(self):
        rows = pd.DataFrame({"x": [1, "2", Decimal(3), "three", [4], np.timedelta64(1, "D")]})
        answers = load(named("null-and-nan")).predict(rows, "mark")
        self.assertEqual(list(answers.row_status), [0, 0, 0, 2, 2, 2])
        self.assertEqual(list(answers.twice[:3]), [2, 4, 6])

    def test_a_field_of_a_struct_is_found_in_any_case(self):
        for extension in "onnx", "pmml":
            model = load(named("struct", extension))
            answers = model.predict([{"who": {"Age": 30}}, {"who": None}, {"who": 30}], "mark")
            self.assertEqual([*answers.next[:2], answers.row_status[2]], [31, 0, 2])
            with self.assertRaisesRegex(pipeport.InputError, "no field 'who.age'"):
                model.predict({"who": {"aeg": 30}})


class Errors(unittest.TestCase):
    def test_a_misspelt_key_is_an_error_in_a_batch_as_it_is_alone(self):
        model = load(CHURN / "model.onnx")
        typo = {"plna" if name == "plan" else name: value for name, value in ROWS[0].items()}
        for predict, rows in (
            (model.predict, [ROWS[0], typo]),
            (model.predict, [typo]),
            (model.predict_row, typo),
        ):
            with self.assertRaisesRegex(pipeport.InputError, "'plna'"):
                predict(rows, "mark")

    def test_a_rejection_gives_its_one_cause(self):
        row = {"keep": True, "a": 0.5, "b": 1.0, "m": 1}
        for predict in load(named("causes")).predict, load(named("causes")).predict_row:
            with self.assertRaises(pipeport.CheckError) as caught:
                predict(row)
            self.assertRegex(
                str(caught.exception),
                r'^The model rejects row 0: Bucketizer_1: "first" is outside the splits\. To',
            )

    def test_a_runtime_below_the_files_minimum_is_refused(self):
        with patch("onnxruntime.__version__", "1.9.0"):
            with self.assertRaisesRegex(pipeport.InputError, "needs ONNX Runtime 1.14 or later"):
                pipeport.load(CHURN / "model.onnx")


class Serving(unittest.TestCase):
    def test_a_model_pickles_and_serves_many_threads(self):
        for name in "model.onnx", "model.pmml":
            model = pickle.loads(pickle.dumps(load(CHURN / name)))
            with ThreadPoolExecutor(4) as pool:
                labels = [
                    answer["predictedLabel"] for answer in pool.map(model.predict_row, ROWS * 50)
                ]
            self.assertEqual(labels, ["left", "stayed"] * 50)

    def test_the_command_too_says_where_the_gap_is_pipeports(self):
        stage = {
            "class": "org.apache.spark.ml.feature.SQLTransformer",
            "uid": "sql",
            "sparkVersion": "4.3.0",
            "paramMap": {"statement": "SELECT string(x) AS y FROM __THIS__"},
        }
        with tempfile.TemporaryDirectory() as folder:
            save, file = Path(folder, "model"), Path(folder, "text.pmml")
            (save / "metadata").mkdir(parents=True)
            (save / "metadata/part-00000").write_text(json.dumps(stage))
            words = ["-m", "pipeport", "convert", save, "--schema=x double", "-o", file]
            subprocess.run([sys.executable, *words], check=True, capture_output=True)
            model = pipeport.load(file)
        answers = model.predict([{"x": 2e23}, {"x": "two"}], "mark")
        self.assertEqual(list(answers.row_unsupported), [True, False])

    def test_a_pmml_file_is_loaded_once(self):
        for file, row, name, wanted in [
            (CHURN / "model.pmml", ROWS[0], "predictedLabel", "left"),
            (FIXTURES / "contract/prints-a-double.pmml", {"x": 1.5}, "text", "1.5"),
        ]:
            model = pipeport.load(file)
            with patch("subprocess.Popen", side_effect=AssertionError):
                self.assertEqual(
                    [model.predict_row(row)[name], model.predict([row])[name][0]], [wanted] * 2
                )

    def test_a_pmml_file_is_explained_on_request_and_a_plain_onnx_file_is_not(self):
        model = load(CHURN / "model.pmml")
        answers = model.predict(ROWS, explain=True)
        total = answers.baseValue + answers.filter(like="contribution(").sum(axis=1)
        np.testing.assert_allclose(total, [second for _, second in answers.probability], atol=1e-9)
        self.assertNotIn("baseValue", model.predict(ROWS))
        with self.assertRaisesRegex(pipeport.RefusalError, "convert --explain"):
            load(CHURN / "model.onnx").predict(ROWS, explain=True)

    def test_a_model_with_no_input_answers_each_row(self):
        model = pipeport.load(FIXTURES / "pmml-faults/no-input/model.pmml")
        self.assertEqual(list(model.predict([{"id": 1}, {"id": 2}])["y"]), [1.5, 1.5])
        self.assertEqual(model.predict_row({})["y"], 1.5)

    def test_the_command_imports_nothing_from_the_working_folder(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "random.py").write_text("open('ran', 'w')\n")
            (folder / "rows.jsonl").write_text('{"x": 3}\n')
            program = "import sys; del sys.path[0]; from pipeport._command import main; main()"
            words = ["score", named("null-and-nan"), "-i", "rows.jsonl"]
            scores = subprocess.check_output(
                [sys.executable, "-c", program, *words], cwd=folder, stderr=subprocess.DEVNULL
            )
            self.assertEqual([json.loads(scores)["twice"], (folder / "ran").exists()], [6, False])
