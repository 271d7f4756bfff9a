"""Has pyarrow, DuckDB and polars write tables of every Arrow type, and expects `score --keep-all` to give each column
back unchanged, as Parquet and as JSON Lines: python check.py [--seed N] [--runs N]"""

import argparse
import base64
import datetime as dt
import json
import random
import re
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

import duckdb
import polars as pl
import pyarrow as pa
from pyarrow import compute, ipc, parquet
from tables import UNITS, columns

ROOT = Path(__file__).parents[3]
MODEL = ROOT / "fixtures/rows/tenfold.pmml"
ROWS = 150
Writer = Callable[[random.Random, pa.Table, Path], None]


def pyarrow_parquet(draw: random.Random, table: pa.Table, path: Path) -> None:
    parquet.write_table(
        table,
        path,
        compression=draw.choice(["none", "snappy", "gzip", "brotli", "lz4", "zstd"]),
        use_dictionary=draw.random() < 0.5,
        data_page_version=draw.choice(["1.0", "2.0"]),
        data_page_size=draw.choice([100, 1 << 20]),
        write_batch_size=draw.choice([7, 1024]),
        row_group_size=draw.choice([64, ROWS]),
        store_decimal_as_integer=draw.random() < 0.5,
        write_page_checksum=draw.random() < 0.5,
    )


def pyarrow_ipc(draw: random.Random, table: pa.Table, path: Path) -> None:
    options = ipc.IpcWriteOptions(compression=draw.choice([None, "lz4", "zstd"]))
    with ipc.new_file(path, table.schema, options=options) as file:
        file.write_table(table, max_chunksize=draw.choice([64, ROWS]))


def duckdb_parquet(draw: random.Random, table: pa.Table, path: Path) -> None:
    options = f"COMPRESSION {draw.choice(['snappy', 'zstd', 'lz4'])}, PARQUET_VERSION {draw.choice(['V1', 'V2'])}"
    extra = "INTERVAL 14 MONTH + INTERVAL 3 SECOND AS period, 'b'::ENUM('a', 'b') AS choice"
    duckdb.from_arrow(table).query("rows", f"COPY (SELECT *, {extra} FROM rows) TO '{path}' (FORMAT parquet, {options})")


def polars_parquet(draw: random.Random, table: pa.Table, path: Path) -> None:
    pl.DataFrame(table).write_parquet(path, compression=draw.choice(["snappy", "zstd", "lz4"]))


def polars_ipc(draw: random.Random, table: pa.Table, path: Path) -> None:
    pl.DataFrame(table).write_ipc(path, compression=draw.choice(["uncompressed", "zstd", "lz4"]))


def pyarrow_read(path: Path) -> pa.Table:
    return parquet.read_table(path) if path.suffix == ".parquet" else ipc.open_file(path).read_all()


def duckdb_read(path: Path) -> pa.Table:
    return duckdb.read_parquet(str(path)).to_arrow_table()


def polars_read(path: Path) -> pa.Table:
    return (pl.read_parquet(path) if path.suffix == ".parquet" else pl.read_ipc(path)).to_arrow()


# Each with its own reader, and the types that it does not take.
WRITERS: dict[str, tuple[Writer, Callable[[Path], pa.Table], list[str]]] = {
    "pyarrow.parquet": (pyarrow_parquet, pyarrow_read, []),
    "pyarrow.arrow": (pyarrow_ipc, pyarrow_read, []),
    "duckdb.parquet": (duckdb_parquet, duckdb_read, ["halffloat", "decimal256", "duration"]),
    "polars.parquet": (polars_parquet, polars_read, ["decimal256", "list_view"]),
    "polars.arrow": (polars_ipc, polars_read, ["decimal256", "list_view"]),
}


def clock(count: int, unit: str) -> str:
    seconds, nanos = divmod(count * 1000 ** (3 - UNITS.index(unit)), 10**9)
    fraction = f".{nanos:09}".removesuffix("000") if nanos else ""
    return (dt.datetime(1970, 1, 1) + dt.timedelta(seconds=seconds)).isoformat() + fraction


def meant(value: pa.Scalar) -> object:
    """A value as JSON is to have it, whatever its unit and its encoding."""
    kind = value.type
    if not value.is_valid:
        return None
    if pa.types.is_dictionary(kind):
        return meant(value.value)
    if pa.types.is_map(kind):
        return {str(meant(entry[0])): meant(entry[1]) for entry in value.values}
    if pa.types.is_struct(kind):
        return {field.name: meant(value[at]) for at, field in enumerate(kind)}
    if pa.types.is_nested(kind):
        return [meant(item) for item in value.values]
    if pa.types.is_timestamp(kind):
        return clock(value.value, kind.unit) + ("Z" if kind.tz else "")
    if pa.types.is_time(kind):
        return clock(value.value, kind.unit)[11:]
    if pa.types.is_duration(kind):
        return f"PT{Decimal(value.value).scaleb(-3 * UNITS.index(kind.unit)):f}S"
    return plain(value.as_py())


def plain(value: object) -> object:
    if isinstance(value, pa.MonthDayNano):
        return f"P{value.months}M{value.days}DT{value.nanoseconds // 10**9}S"
    if isinstance(value, float):
        text = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}.get(repr(value))
        return text or ("-0.0" if repr(value) == "-0.0" else Decimal(repr(value)))
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return str(value) if isinstance(value, dt.date | uuid.UUID) else value


def as_parquet_has_it(kind: pa.DataType) -> str:
    """Parquet has neither seconds nor a date of 64 bits, whoever writes it."""
    text = str(kind).replace("timestamp[s", "timestamp[ms").replace("time32[s", "time32[ms")
    return text.replace("date64[ms]", "date32[day]")


def score(source: Path, target: Path) -> subprocess.CompletedProcess[str]:
    words = ["node", ROOT / "packages/cli/bin/pipeport.js", "score", MODEL, "-i", source, "-o", target, "--keep-all"]
    return subprocess.run(words, capture_output=True, text=True, check=False)


def json_rows(path: Path) -> list[dict[str, object]]:
    def number(text: str) -> object:
        return text if text == "-0.0" else Decimal(text)

    return [json.loads(line, parse_float=number) for line in path.read_text().split("\n") if line]


def faults_of(source: Path, read: Callable[[Path], pa.Table]) -> list[str]:
    outputs = [source.with_name(name) for name in ("out.parquet", "out.jsonl")]
    failures = [run.stderr for run in (score(source, output) for output in outputs) if run.returncode != 0]
    if failures:
        return failures
    given, back, lines = read(source), read(outputs[0]), json_rows(outputs[1])
    faults = [] if back["y"].equals(compute.multiply(given["x"], 10.0)) else ["the scores are wrong"]
    for field in given.schema:
        values, own = [meant(value) for value in given[field.name]], back.schema.field(field.name).type
        same = {
            "type": own == field.type or as_parquet_has_it(field.type).replace("item:", "element:") == without_names(own),
            "Parquet": [meant(value) for value in back[field.name]] == values,
            "JSON": [line[field.name] for line in lines] == values,
        }
        faults += [f"{field.name}, {field.type}, as {own}: {what} differs" for what, holds in same.items() if not holds]
    return faults


def without_names(kind: pa.DataType) -> str:
    """pyarrow shows the name of a map's entries, which is no part of its type."""
    return re.sub(r" \('[^']*'\)", "", str(kind))


def arrow_only_faults(folder: Path) -> list[str]:
    """What Parquet has no type for goes to JSON, and stops a run to Parquet. Runs are written out."""
    members = [pa.array([1, 2]), pa.array(["a", "b"])]
    cases = [
        (pa.UnionArray.from_sparse(pa.array([0, 1], pa.int8()), members), [1, "b"], False),
        (pa.UnionArray.from_dense(pa.array([1, 0], pa.int8()), pa.array([1, 1], pa.int32()), members), ["b", 2], False),
        (pa.array([(1, -2, 3), None], pa.month_day_nano_interval()), ["P1M-2DT0.000000003S", None], False),
        (pa.array([Decimal("0.00123"), None]).view(pa.decimal128(3, 5)), [Decimal("0.00123"), None], False),
        (pa.array([{}, None], pa.struct([])), [{}, None], False),
        (compute.run_end_encode(pa.array([7, 7])), [7, 7], True),
    ]
    source, lines, copy = (folder / name for name in ("only.arrow", "only.jsonl", "only.parquet"))
    faults = []
    for column, values, is_in_parquet in cases:
        pyarrow_ipc(random.Random(0), pa.table({"x": [1.0, 2.0], "c": column}), source)
        to_json, to_parquet = score(source, lines), score(source, copy)
        if to_json.returncode != 0 or [line["c"] for line in json_rows(lines)] != values:
            faults.append(f"{column.type}: JSON differs. {to_json.stderr}")
        if is_in_parquet and to_parquet.returncode == 0 and parquet.read_table(copy)["c"].to_pylist() == values:
            continue
        if is_in_parquet or "cannot hold" not in to_parquet.stderr:
            faults.append(f"{column.type}: to Parquet, {to_parquet.stderr}")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3)
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder, count = Path(temporary), 0
        faults = arrow_only_faults(folder)
        for seed in range(flags.seed, flags.seed + flags.runs):
            draw = random.Random(seed)
            drawn = {f"c{at}": column for at, column in enumerate(columns(draw, ROWS))}
            for name, (write, read, lacks) in WRITERS.items():
                own = {key: column for key, column in drawn.items() if not any(t in str(column.type) for t in lacks)}
                write(draw, pa.table({"x": [row / 4 for row in range(ROWS)], **own}), folder / name)
                faults += [f"seed {seed}, {name}: {fault}" for fault in faults_of(folder / name, read)]
                count += len(own)
    print(*faults, f"{count} columns, {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
