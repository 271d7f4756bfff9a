"""Draws columns of every Arrow type, with the values that are hardest to carry."""

import random
import struct
import uuid
from decimal import Decimal

import pyarrow as pa

UNITS = ["s", "ms", "us", "ns"]
ZONES = [None, "UTC", "America/New_York"]
SCALARS = [
    pa.null(),
    pa.bool_(),
    *(make() for make in (pa.int8, pa.int16, pa.int32, pa.int64, pa.uint8, pa.uint16, pa.uint32, pa.uint64)),
    *(make() for make in (pa.float16, pa.float32, pa.float64, pa.date32, pa.date64)),
    *(make() for make in (pa.string, pa.large_string, pa.string_view, pa.binary, pa.large_binary, pa.binary_view)),
    pa.binary(3),
    pa.decimal32(7, 2),
    pa.decimal64(15, 4),
    pa.decimal128(9, 0),
    pa.decimal128(38, 18),
    pa.decimal256(60, 1),
    *map(pa.time32, UNITS[:2]),
    *map(pa.time64, UNITS[2:]),
    *map(pa.duration, UNITS),
    *(pa.timestamp(unit, zone) for unit in UNITS for zone in ZONES),
]
TEXTS = ["", "007", "1e3", " a ", "NaN", "null", "__proto__", 'say "hi"\n', "Łódź 😀", "\ufeff\ufffd", "x" * 70]
FLOATS = [0.0, -0.0, 0.5, float("nan"), float("inf"), float("-inf")]


def nested(draw: random.Random, inner: pa.DataType) -> pa.DataType:
    other = draw.choice([kind for kind in SCALARS if "view" not in str(kind)])
    # pyarrow cannot write a view that is inside another type to Parquet.
    inner = other if "view" in str(inner) else inner
    return draw.choice(
        [
            pa.list_(inner),
            pa.large_list(inner),
            pa.struct([("a", inner), ("b c", other)]),
            pa.map_(draw.choice([pa.string(), pa.int64()]), inner),
        ]
    )


def value_of(draw: random.Random, kind: pa.DataType) -> object:
    if pa.types.is_null(kind) or draw.random() < 0.15:
        return None
    if pa.types.is_map(kind):
        keys = TEXTS if pa.types.is_string(kind.key_type) else [-1, 0, 7, 2**62 + 1]
        return [(key, value_of(draw, kind.item_type)) for key in draw.sample(keys, draw.randrange(3))]
    if pa.types.is_struct(kind):
        return {field.name: value_of(draw, field.type) for field in kind}
    if pa.types.is_nested(kind):
        return [value_of(draw, kind.value_type) for _ in range(getattr(kind, "list_size", draw.randrange(4)))]
    return scalar_of(draw, kind)


def scalar_of(draw: random.Random, kind: pa.DataType) -> object:
    def between(least: int, most: int) -> int:
        return draw.choice([least, most, draw.randint(least, most), max(least, draw.randint(-9, 9))])

    per_second = 1000 ** UNITS.index(getattr(kind, "unit", "s"))
    if pa.types.is_boolean(kind):
        return draw.random() < 0.5
    if pa.types.is_integer(kind):
        least = -(2 ** (kind.bit_width - 1)) if pa.types.is_signed_integer(kind) else 0
        return between(least, least + 2**kind.bit_width - 1)
    if pa.types.is_floating(kind):
        code = {2: "e", 4: "f", 8: "d"}[kind.byte_width]
        (drawn,) = struct.unpack(code, draw.randbytes(kind.byte_width))
        return draw.choice([*FLOATS, drawn if drawn == drawn else 1.0])
    if pa.types.is_decimal(kind):
        return Decimal(f"{between(1 - 10**kind.precision, 10**kind.precision - 1)}e-{kind.scale}")
    if pa.types.is_date(kind):
        return between(-719_162, 2_932_896) * (86_400_000 if pa.types.is_date64(kind) else 1)
    if pa.types.is_time(kind):
        return between(0, 86_400 * per_second - 1)
    if pa.types.is_temporal(kind):
        return between(max(-62_135_596_800 * per_second, 2 - 2**63), min(253_402_300_800 * per_second, 2**63 - 1) - 1)
    if pa.types.is_fixed_size_binary(kind):
        return draw.randbytes(kind.byte_width)
    return draw.randbytes(draw.randrange(20)) if "binary" in str(kind) else draw.choice(TEXTS)


def column_of(draw: random.Random, kind: pa.DataType, rows: int) -> pa.Array:
    return pa.array([value_of(draw, kind) for _ in range(rows)], kind)


def columns(draw: random.Random, rows: int) -> list[pa.Array]:
    """Those that Parquet can hold."""
    kinds = [*SCALARS, *(nested(draw, kind) for kind in SCALARS)]
    kinds += [nested(draw, nested(draw, draw.choice(SCALARS))) for _ in range(12)]
    kinds += [pa.list_view(pa.int32()), pa.large_list_view(pa.string())]
    triples = [[draw.random(), None, -0.0] for _ in range(rows)]
    ids = pa.array([uuid.UUID(int=draw.getrandbits(128)).bytes for _ in range(rows)], pa.binary(16))
    return [
        *(column_of(draw, kind, rows) for kind in kinds),
        column_of(draw, pa.string(), rows).dictionary_encode(),
        pa.array(triples, pa.list_(pa.float64(), 3)),
        pa.ExtensionArray.from_storage(pa.uuid(), ids),
    ]
