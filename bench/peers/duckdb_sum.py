"""Writes the sum of each row's vector, or of its columns: python duckdb_sum.py INPUT OUTPUT vector|decimal"""

import sys

import duckdb

source, target, kind = sys.argv[1:]
numbers = "features.values" if kind == "vector" else "list_value(*COLUMNS(*))"
duckdb.sql(f"COPY (SELECT list_sum({numbers})::DOUBLE AS prediction FROM '{source}') TO '{target}'")
