"""Sees that a row gets the answer that it gets alone. See docs/onnx-scoring.md."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import onnx
import pyarrow as pa

BATCH = "pipeport batch"
TRIED_ROWS = 8
FLOATS = (onnx.TensorProto.FLOAT, onnx.TensorProto.FLOAT16)
# The operators that work along one axis, each with its default.
ALONG_ONE = {"ArgMax": 0, "ArgMin": 0, "TopK": -1, "LpNormalization": -1}
ALONG_ONE |= {"Softmax": -1, "LogSoftmax": -1, "Hardmax": -1}


def is_row_wise(metadata: Mapping[str, str]) -> bool:
    """A converted pipeline or PMML file holds no network, and so never mixes rows."""
    engine = metadata.get("pipeport.engine", "tensorflow").lower()
    has_network = "pipeport.feeds" in metadata or engine.startswith("tensorflow")
    return "pipeport.schema" in metadata and not has_network


def mixing_node(payload: bytes, values: Collection[str]) -> str | None:
    """Describes a node that these values depend on, and that works along the batch."""
    graph = _inferred(payload)
    types = {each.name: each.type.tensor_type for each in [*graph.input, *graph.value_info]}
    constants = {each.name: each for each in graph.initializer}
    constants |= {n.output[0]: n.attribute[0].t for n in graph.node if n.op_type == "Constant"}
    needed = set(values)
    for node in reversed(graph.node):
        if needed.isdisjoint(node.output):
            continue
        needed.update(node.input)
        own = types.get(node.input[0]) if node.input else None
        if own is None or node.name.startswith("room for the longest row"):
            continue
        dims, is_float = own.shape.dim, own.elem_type in FLOATS
        for axis in _axes(node, len(dims), constants) if dims else []:
            is_unknown = axis % len(dims) == 0 and not dims[0].HasField("dim_value")
            if dims[axis % len(dims)].dim_param == BATCH or (is_unknown and is_float):
                return f"its {node.op_type} {node.name or node.output[0]!r} works across rows"
    return None


def _inferred(payload: bytes) -> onnx.GraphProto:
    """With the shapes that follow from the inputs alone, and one symbol for the batch."""
    model = onnx.load_from_string(payload)
    del model.graph.value_info[:]
    del model.graph.output[:]
    for each in model.graph.input:
        for first in each.type.tensor_type.shape.dim[:1]:
            if first.dim_value <= 0:
                first.dim_param = BATCH
    return onnx.shape_inference.infer_shapes(model, data_prop=True).graph


def _axes(node: onnx.NodeProto, rank: int, constants: Mapping[str, onnx.TensorProto]) -> list[int]:
    """The axes of its first input along which a node works."""
    kind, every = node.op_type, list(range(rank))
    given = {each.name: onnx.helper.get_attribute_value(each) for each in node.attribute}
    second = node.input[1] if len(node.input) > 1 else ""
    if kind.startswith("Reduce") or kind == "CumSum":
        if not second:
            return list(given.get("axes", [] if given.get("noop_with_empty_axes") else every))
        known = constants.get(second)
        if known is None or not known.data_type:
            return every
        return [int(axis) for axis in onnx.numpy_helper.to_array(known).ravel()] or every
    if kind in ALONG_ONE:
        return [given.get("axis", ALONG_ONE[kind])]
    if kind in ("LayerNormalization", "RMSNormalization"):
        return every[given.get("axis", -1) :]
    if kind == "MeanVarianceNormalization":
        return list(given.get("axes", [0]))
    if kind in ("MatMul", "Gemm"):
        return [0 if given.get("transA") else -1]
    if kind in ("LSTM", "GRU", "RNN"):
        return [given.get("layout", 0)]
    return every if kind.startswith("DynamicQuantize") or given.get("training_mode") else []


@dataclass
class Trial:
    """Compares batches with some of their rows run alone, until it has seen enough."""

    # For each output, the share of its largest value by which floats may differ.
    tolerances: list[float]
    passed: int = 0
    answers: set[str] = field(default_factory=set)

    @property
    def is_over(self) -> bool:
        return self.passed >= TRIED_ROWS and len(self.answers) > 1

    def agrees(self, batch: list[pa.Array], alone: Callable[[int], list[pa.Array]]) -> bool:
        count = len(batch[0])
        tops = [_largest(column.to_pylist()) for column in batch]
        for row in np.linspace(0, count - 1, min(count, TRIED_ROWS)).round().astype(int):
            single = [column[0].as_py() for column in alone(int(row))]
            together = (column[int(row)].as_py() for column in batch)
            if not all(map(_is_near, single, together, tops, self.tolerances)):
                return False
            self.passed += 1
            if len(self.answers) < 2:
                self.answers.add(repr(single))
        return True


def _leaves(cell: object) -> Iterator[object]:
    if isinstance(cell, (list, tuple)):
        for item in cell:
            yield from _leaves(item)
    else:
        yield cell


def _largest(cell: object) -> float:
    sizes = (abs(x) for x in _leaves(cell) if isinstance(x, float) and np.isfinite(x))
    return max(sizes, default=0.0)


def _is_near(single: object, together: object, batch_top: float, tolerance: float) -> bool:
    left, right = list(_leaves(single)), list(_leaves(together))
    room = tolerance * max(_largest(single), min(batch_top, 1))

    def is_same(a: object, b: object) -> bool:
        if isinstance(a, float) and isinstance(b, float):
            return bool(np.isclose(a, b, rtol=0, atol=room, equal_nan=True))
        return a == b

    return len(left) == len(right) and all(map(is_same, left, right))
