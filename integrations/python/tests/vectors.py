"""The contract's test vectors. PIPEPORT_VECTORS is the folder that test/contract/files.js wrote."""

import json
import math
import os
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path

FIXTURES = Path(__file__).parents[3] / "fixtures"
SETS = json.loads((FIXTURES / "contract/vectors.json").read_text(encoding="utf-8"))
STATUSES = {"skipped": 1, "invalid": 2}
READERS = {
    "double": float,
    "float": float,
    "long": int,
    "decimal": lambda number: Decimal(str(number)),
    "date": date.fromisoformat,
    "timestamp": lambda text: datetime.fromisoformat(text.replace("Z", "+00:00")),
    "timestamp_ntz": datetime.fromisoformat,
    "vector": lambda given: given if isinstance(given, dict) else [float(slot) for slot in given],
}


def file_of(each, extension="onnx"):
    return Path(os.environ["PIPEPORT_VECTORS"], f"{each['name']}.{extension}")


def named(name, extension="onnx"):
    return file_of({"name": name}, extension)


def given_rows(batch):
    """With the values that Python has for each type."""

    def typed(value, own):
        read = READERS.get(own.partition("(")[0])
        return value if value is None or read is None else read(value)

    schema = batch["schema"]
    return [
        {name: typed(row["given"][name], schema[name]) for name in schema} for row in batch["rows"]
    ]


def as_json(value):
    if hasattr(value, "toArray") or isinstance(value, list):
        return [as_json(item) for item in value]
    if isinstance(value, datetime):
        return value.astimezone(timezone.utc).isoformat().replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, (float, Decimal)):
        return round(float(value), 9) if math.isfinite(value) else json.dumps(float(value))
    return value


def assert_answers(answers, batch, has_label=True):
    assert len(answers) == len(batch["rows"]), answers
    for found, row in zip(answers, batch["rows"]):
        wanted = dict(row["answer"])
        place = f"{row['given']} gives {found}"
        assert found["row_status"] == STATUSES.get(wanted.pop("$status", None), 0), place
        assert found["row_unsupported"] == wanted.pop("$unsupported", False), place
        assert wanted.pop("$reason", "") in (found["row_cause"] or ""), place
        assert bool(found["row_cause"]) == bool(found["row_status"]), place
        if label := wanted.pop("$label", None):
            assert not has_label or found["predictedLabel"] == label, place
        assert {name: as_json(found[name]) for name in wanted} == {
            name: as_json(value) for name, value in wanted.items()
        }, place
