"""Writes the operator tables of onnx-tools from the installed `onnx` and `onnxruntime`.

pip install -r scripts/onnx/requirements.txt && python scripts/onnx/generate_tables.py
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

import onnx
import onnxruntime  # type: ignore[import-untyped]
from onnx import defs, helper
from onnxruntime.capi import _pybind_state as runtime  # type: ignore[import-untyped]

FOLDER = Path(__file__).parents[2] / "packages/onnx-tools/src/operators"
OPEN_ENDED = 2**31 - 1
RESPELLED = {
    "type_proto": "type",
    "type_protos": "types",
    "sparse_tensor": "sparseTensor",
    "sparse_tensors": "sparseTensors",
}


class Table:
    """Rows by operator. Most rows allow the same few lists of types, so each is written once."""

    def __init__(self) -> None:
        self.rows: dict[str, list[object]] = defaultdict(list)
        self.lists: dict[tuple[str, ...], int] = {}

    def add(self, domain: str, name: str, row: object) -> None:
        self.rows[f"{domain}.{name}" if domain else name].append(row)

    def types(self, names: Iterable[str]) -> str:
        plain = (re.sub(r"map\((\w+), ?(\w+)\)", r"map(\1,tensor(\2))", name) for name in names)
        return f"@T{self.lists.setdefault(tuple(sorted(plain)), len(self.lists))}"

    def write(self, noun: str, source: str, constants: dict[str, object]) -> None:
        kind, by_name = noun.title(), sorted(self.rows.items())
        lines = [
            f"// Written by scripts/onnx/generate_tables.py from {source}.",
            f'import type {{ {kind} }} from "./definitions.js";',
            *(f"export const {name} = {compact(value)};" for name, value in constants.items()),
            *(f"const T{at} = {compact(names)};" for names, at in self.lists.items()),
            "// Functions, so that only the operators that a model uses are ever built.",
            f"export const {noun.upper()}S: Record<string, () => {kind}[]> = {{",
            *(f'"{name}": (): {kind}[] => {compact(rows)},' for name, rows in by_name),
            "};\n",
        ]
        (FOLDER / f"{noun}s.generated.ts").write_text("\n".join(lines))


def compact(value: object) -> str:
    text = re.sub(r'"@(T\d+)"', r"\1", json.dumps(value, separators=(",", ":")))
    return re.sub(r'"(\w+)":', r"\1:", text)


def name_of(member: object) -> str:
    """A member of one of onnx's enums, as onnx-tools spells it."""
    name = str(member).rpartition(".")[2].lower()
    return RESPELLED.get(name, name)


def slot(formal: defs.OpSchema.FormalParameter) -> dict[str, object]:
    row: dict[str, object] = {"name": formal.name, "type": formal.type_str}
    if name_of(formal.option) != "single":
        row["option"] = name_of(formal.option)
    if not formal.is_homogeneous:
        row["isMixed"] = True
    return row


def signature(schema: defs.OpSchema, table: Table) -> dict[str, object]:
    attributes = sorted(schema.attributes.items())
    formals = [*schema.inputs, *schema.outputs]
    row: dict[str, object] = {
        "since": schema.since_version,
        "inputs": [slot(formal) for formal in schema.inputs],
        "outputs": [slot(formal) for formal in schema.outputs],
        "leastInputs": schema.min_input,
        "leastOutputs": schema.min_output,
        "types": {formal.type_str: table.types(formal.types) for formal in formals},
        "attributes": {name: name_of(attribute.type) for name, attribute in attributes},
        "required": [name for name, attribute in attributes if attribute.required],
    }
    if schema.deprecated:
        row["isDeprecated"] = True
    if schema.has_function or schema.has_context_dependent_function:  # type: ignore[attr-defined]
        row["hasBody"] = True
    return row


def loads(ir_version: int, opset: int) -> bool:
    x, y = (helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, []) for name in "xy")
    graph = helper.make_graph([helper.make_node("Neg", ["x"], ["y"])], "probe", [x], [y])
    imports = [helper.make_opsetid("", opset)]
    model = helper.make_model(graph, ir_version=ir_version, opset_imports=imports)
    try:
        onnxruntime.InferenceSession(model.SerializeToString())
    except runtime.Fail:
        return False
    return True


def highest(works: Callable[[int], bool], start: int) -> int:
    return next(version for version in range(start, 0, -1) if works(version))


def write_signatures() -> None:
    table = Table()
    schemas = defs.get_all_schemas_with_history()
    for schema in sorted(schemas, key=lambda each: (each.domain, each.name, each.since_version)):
        table.add(schema.domain, schema.name, signature(schema, table))
    newest = sorted((domain, last) for domain, (_, last) in defs.C.schema_version_map().items())
    constants: dict[str, object] = {
        "NEWEST_IR": onnx.IR_VERSION,
        "NEWEST_OPSETS: [string, number][]": newest,
    }
    table.write("signature", f"onnx {onnx.__version__}", constants)


def write_kernels() -> None:
    table = Table()
    kernels = [k for k in runtime.get_all_opkernel_def() if k.provider == "CPUExecutionProvider"]
    for kernel in sorted(kernels, key=lambda each: (each.domain, each.op_name, each.version_range)):
        first, last = kernel.version_range
        types = {name: table.types(each) for name, each in sorted(kernel.type_constraints.items())}
        until = {} if last == OPEN_ENDED else {"until": last}
        table.add(kernel.domain, kernel.op_name, {"since": first, **until, "types": types})
    limits = {
        "name": f"ONNX Runtime {onnxruntime.__version__}",
        "irVersion": highest(lambda version: loads(version, 13), onnx.IR_VERSION),
        "opset": highest(lambda version: loads(8, version), defs.onnx_opset_version()),
    }
    table.write("kernel", f"onnxruntime {onnxruntime.__version__}", {"RUNTIME": limits})


if __name__ == "__main__":
    write_signatures()
    write_kernels()
