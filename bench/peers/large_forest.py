"""Writes a random forest as Spark saves one, and rows for it: python large_forest.py FOLDER TREES

Each tree is 12 deep and has about 4,800 nodes. It splits 200,000 rows of two classes, on 20 features of 32 bins.
Fitting so many would take hours."""

import json
import sys
from pathlib import Path

import numpy
import pyarrow
from pyarrow import parquet

DEPTH, FEATURES, BINS = 12, 20, 32
folder, count = Path(sys.argv[1]), int(sys.argv[2])
random = numpy.random.default_rng(1)
thresholds = numpy.sort(random.random((FEATURES, BINS - 1)))


def lists(values: numpy.ndarray, lengths: numpy.ndarray) -> pyarrow.Array:
    return pyarrow.ListArray.from_arrays(numpy.append(0, lengths.cumsum()).astype("int32"), values)


def struct(**members: object) -> pyarrow.Array:
    return pyarrow.StructArray.from_arrays([pyarrow.array(each) for each in members.values()], list(members))


def grow(tree: int) -> pyarrow.Table:
    """Level by level, so that the children of the nth split are the nodes 2n + 1 and 2n + 2."""
    levels, splits = [numpy.array([[110_000, 90_000]])], []
    for depth in range(DEPTH):
        splits.append((levels[-1].min(axis=1) > 1) & (random.random(len(levels[-1])) < (1 if depth < 6 else 0.899)))
        parents = levels[-1][splits[-1]]
        left = 1 + random.binomial(parents - 2, random.beta(6, 6, parents.shape))
        levels.append(numpy.stack([left, parents - left], axis=1).reshape(-1, 2))
    counts = numpy.concatenate(levels)
    is_split = numpy.concatenate([*splits, numpy.zeros(len(levels[-1]), bool)])
    size, sizes = len(counts), counts.sum(axis=1)
    features = random.integers(FEATURES, size=size)

    def of_splits(values: object, kind: str = "int32") -> numpy.ndarray:
        return numpy.where(is_split, values, -1).astype(kind)

    nodes = struct(
        id=numpy.arange(size, dtype="int32"),
        prediction=counts.argmax(axis=1).astype("float64"),
        impurity=1 - ((counts / sizes[:, None]) ** 2).sum(axis=1),
        impurityStats=lists(counts.ravel().astype("float64"), numpy.full(size, 2)),
        rawCount=sizes,
        gain=of_splits(random.random(size) / 10, "float64"),
        leftChild=of_splits(2 * is_split.cumsum() - 1),
        rightChild=of_splits(2 * is_split.cumsum()),
        split=struct(
            featureIndex=of_splits(features),
            leftCategoriesOrThreshold=lists(thresholds[features, random.integers(BINS - 1, size=size)][is_split], is_split),
            numCategories=numpy.full(size, -1, "int32"),
        ),
    )
    return pyarrow.table({"treeID": numpy.full(size, tree, "int32"), "nodeData": nodes})


def metadata(name: str, params: dict[str, object], **more: object) -> str:
    kind = f"org.apache.spark.ml.classification.{name}"
    fixed = {"class": kind, "timestamp": 0, "sparkVersion": "4.1.2", "uid": name, "defaultParamMap": {}}
    return json.dumps({**fixed, "paramMap": {"impurity": "gini", "maxDepth": DEPTH, **params}, **more})


def part(name: str, file: str = "part-00000.parquet") -> Path:
    (folder / "model" / name).mkdir(parents=True)
    return folder / "model" / name / file


sizes = {"numFeatures": FEATURES, "numClasses": 2, "numTrees": count}
part("metadata", "part-00000").write_text(metadata("RandomForestClassificationModel", {"numTrees": count}, **sizes) + "\n")
listed = [numpy.arange(count, dtype="int32"), [metadata("DecisionTreeClassificationModel", {})] * count, numpy.ones(count)]
parquet.write_table(pyarrow.table(listed, ["treeID", "metadata", "weights"]), part("treesMetadata"))
nodes = pyarrow.concat_tables(map(grow, range(count)))
parquet.write_table(nodes, part("data"))
rows = lists(random.random(1000 * FEATURES), numpy.full(1000, FEATURES))
parquet.write_table(pyarrow.table({"features": rows}), folder / "rows.parquet")
print(json.dumps({"nodes": len(nodes)}))
