"""Writes random rows as Parquet: python vector_rows.py OUTPUT MILLIONS vector|decimal

They are Spark's dense vector of 100, or ten columns of decimal(18,4). A million rows are one row group, as pyarrow has it."""

import sys

import numpy
import pyarrow
from pyarrow import parquet

ROWS, WIDTH = 1_000_000, 100
target, millions, kind = sys.argv[1:]
random = numpy.random.default_rng(1)
if kind == "vector":
    values = pyarrow.ListArray.from_arrays(numpy.arange(ROWS + 1, dtype="int32") * WIDTH, random.random(ROWS * WIDTH))
    members = {
        "type": pyarrow.array(numpy.ones(ROWS, "int8")),
        "size": pyarrow.nulls(ROWS, pyarrow.int32()),
        "indices": pyarrow.nulls(ROWS, pyarrow.list_(pyarrow.int32())),
        "values": values,
    }
    rows = pyarrow.table({"features": pyarrow.StructArray.from_arrays(members.values(), list(members))})
else:
    amounts = {f"c{at}": pyarrow.array(random.random(ROWS) * 1e4).cast(pyarrow.decimal128(18, 4)) for at in range(10)}
    rows = pyarrow.table(amounts)
with parquet.ParquetWriter(target, rows.schema, write_page_checksum=True) as writer:
    for _ in range(int(millions)):
        writer.write_table(rows)
