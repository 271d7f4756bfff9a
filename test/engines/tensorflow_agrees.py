"""Real TensorFlow loads what pipeport exports, reads what it writes, and hashes as it does."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
import tensorflow as tf

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "fixtures/tensorflow"
MNIST = FIXTURES / "tf1-mnist-mlp"


def pipeport(*words: object) -> None:
    subprocess.run(["node", ROOT / "packages/cli/bin/pipeport.js", *map(str, words)], check=True)


def read_lines(path: Path) -> list[Any]:
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def read_examples(path: Path, compression: str = "") -> list[Any]:
    records = tf.data.TFRecordDataset(str(path), compression)
    return [tf.train.Example.FromString(record.numpy()).features.feature for record in records]


class TensorFlowAgrees(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def test_loads_an_exported_checkpoint(self) -> None:
        model = self.scratch / "model"
        pipeport(
            "export",
            "--model_dir",
            MNIST / "checkpoint",
            "--export_dir",
            model,
            "--signatures",
            MNIST / "signatures.json",
        )
        images = np.float32([row["image"].int64_list.value for row in read_examples(MNIST / "labelled.tfrecord")])
        expected = read_lines(MNIST / "intermediate.expected.jsonl")

        loaded = tf.saved_model.load(str(model), ["serve"])
        answers = loaded.signatures["serving_default"](img=tf.constant(images))
        self.assertEqual(answers["pred"].numpy().tolist(), [row["prediction"] for row in expected])

        with tf.compat.v1.Session(graph=tf.Graph()) as session:
            tf.compat.v1.saved_model.load(session, ["serve"], str(model))
            hidden = session.run("Relu:0", {"x:0": images})
        np.testing.assert_allclose(hidden, [row["Relu"] for row in expected], rtol=1e-5, atol=1e-5)

    def test_reads_written_records(self) -> None:
        rows = self.scratch / "rows.jsonl"
        rows.write_text('{"x":1.5,"id":9007199254740993,"blob":"/wCA","words":["a","é"]}\n{"x":-1,"id":-1}\n', "utf-8")
        schema = "x float, id long, blob binary, words array<string>"
        for name, compression in [("scores.tfrecord", ""), ("scores.tfrecord.gz", "GZIP")]:
            pipeport(
                "score",
                FIXTURES / "signatures",
                "-i",
                rows,
                "-o",
                self.scratch / name,
                "--keep-all",
                "--schema",
                schema,
            )
            first, second = read_examples(self.scratch / name, compression)
            self.assertEqual(first["y"].float_list.value, [5.5])
            self.assertEqual(first["id"].int64_list.value, [2**53 + 1])
            self.assertEqual(first["blob"].bytes_list.value, [b"\xff\x00\x80"])
            self.assertEqual(first["words"].bytes_list.value, [b"a", "é".encode()])
            self.assertEqual(sorted(second), ["id", "x", "y"])
            self.assertEqual(second["id"].int64_list.value, [-1])

    def test_reads_a_gzip_file_of_many_batches(self) -> None:
        rows, scores = self.scratch / "rows.jsonl", self.scratch / "scores.tfrecord.gz"
        rows.write_text("".join(f'{{"x":{x}}}\n' for x in range(300)))
        pipeport("score", FIXTURES / "signatures", "-i", rows, "-o", scores, "--batch-size", 7)
        answers = [row["y"].float_list.value[0] for row in read_examples(scores, "GZIP")]
        self.assertEqual(answers, [3 * x + 1 for x in range(300)])

    def test_hashes_every_character_alike(self) -> None:
        characters = "".join(chr(code) for code in range(1, 0x110000) if not 0xD800 <= code < 0xE000)
        texts = [characters[start : start + 50] for start in range(0, len(characters), 50)]
        texts += [characters[:length] for length in range(200)]
        rows, scores = self.scratch / "rows.jsonl", self.scratch / "scores.jsonl"
        rows.write_text("".join(json.dumps({"x": text}) + "\n" for text in texts))
        pipeport("score", FIXTURES / "signatures", "--signature", "hashing", "-i", rows, "-o", scores)
        expected = tf.strings.to_hash_bucket_fast(texts, 2**31).numpy()
        np.testing.assert_array_equal([row["y"] for row in read_lines(scores)], expected)

    def assert_same_answers(self, function: Any, given: Any, rows: Path) -> None:
        module, scores = tf.Module(), self.scratch / "scores.jsonl"
        module.function = function
        tf.saved_model.save(module, str(self.scratch / "model"), function)
        pipeport("score", self.scratch / "model", "-i", rows, "-o", scores)
        for name, expected in function(given).items():
            found = np.float32([row[name] for row in read_lines(scores)])
            np.testing.assert_allclose(found, expected, rtol=1e-6, err_msg=name)

    def test_makes_the_same_of_a_nan(self) -> None:
        @tf.function(input_signature=[tf.TensorSpec([None, 4], name="x")])
        def function(x: Any) -> Any:
            image = tf.tile(tf.reshape(x, [-1, 2, 2, 1]), [1, 1, 1, 16])
            pools = {"max": tf.nn.max_pool2d, "average": tf.nn.avg_pool2d}
            pooled = {name: pool(image, 2, 2, "VALID")[:, 0, 0] for name, pool in pools.items()}
            return {**pooled, "relu": tf.nn.relu(x), "log_softmax": tf.nn.log_softmax(x)}

        given = [*(np.roll(["NaN", "1", "2", "-3"], at).tolist() for at in range(4)), ["NaN"] * 4]
        rows = self.scratch / "rows.jsonl"
        rows.write_text("".join(json.dumps({"x": row}) + "\n" for row in given))
        self.assert_same_answers(function, np.float32(given), rows)

    def test_attends_over_two_axes(self) -> None:
        @tf.function(input_signature=[tf.TensorSpec([None, 3], name="x")])
        def function(x: Any) -> Any:
            grid = x[:, :, None, None, None] * [[1.0, 2.0], [3.0, 5.0]] + [[[0.0]], [[1.0]]]
            return {"y": tf.reshape(tf.einsum("abfcd,aegcd->acbfeg", grid, grid + 1), [-1, 72])}

        given, rows = [[1, 2, 4], [3, -1, 0]], self.scratch / "rows.jsonl"
        rows.write_text("".join(json.dumps({"x": row}) + "\n" for row in given))
        self.assert_same_answers(function, np.float32(given), rows)

    def test_makes_the_same_of_an_empty_list(self) -> None:
        @tf.function(input_signature=[tf.TensorSpec([None, None], name="x")])
        def function(x: Any) -> Any:
            heads = x[:, :, None, None] * [[1.0, 2.0], [3.0, 5.0]]
            scores = tf.einsum("abcd,aecd->acbe", heads, heads + 1)
            return {"scores": tf.reduce_sum(scores, [2, 3]), "mean": tf.reduce_mean(x, 1)}

        rows = self.scratch / "rows.jsonl"
        rows.write_text('{"x":[]}\n')
        self.assert_same_answers(function, np.float32([[]]), rows)

    def test_tells_a_nan_from_a_missing_feature(self) -> None:
        @tf.function(input_signature=[tf.TensorSpec([None], tf.string, name="records")])
        def function(records: Any) -> Any:
            x = tf.io.parse_example(records, {"x": tf.io.FixedLenFeature([], tf.float32, 7.0)})["x"]
            return {"y": x + 1}

        examples = [tf.train.Example() for _ in range(3)]
        examples[0].features.feature["x"].float_list.value.append(1)
        examples[1].features.feature["x"].float_list.value.append(np.nan)
        records, rows = [each.SerializeToString() for each in examples], self.scratch / "rows.tfrecord"
        with tf.io.TFRecordWriter(str(rows)) as writer:
            for record in records:
                writer.write(record)
        self.assert_same_answers(function, tf.constant(records), rows)


if __name__ == "__main__":
    unittest.main()
