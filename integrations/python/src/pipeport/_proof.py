"""The steps of an export. The command makes every judgement; the engine gives every answer."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ._command import run
from ._engine import INVALID, SKIPPED, LiveEngine
from ._errors import CheckError, PipeportError
from ._json import JsonObject, read_objects, write_lines
from ._report import Report

CASE = "case"
MODEL, SCHEMA = f"{CASE}/model", f"{CASE}/schema.json"
ROWS, ANSWERS = f"{CASE}/input.jsonl", f"{CASE}/expected.jsonl"
# A row that throws must be asked about alone, so only this many are tried for each cause.
MOST_PER_CAUSE = 3


class Proof:
    def __init__(self, scratch: Path, engine: LiveEngine, select: Sequence[str]) -> None:
        self.scratch, self.engine = scratch, engine
        self.select = [f"--select={name}" for name in select]
        self.saved = engine.save(scratch / MODEL)
        (scratch / SCHEMA).write_text(self.saved.schema, encoding="utf-8")

    def prove(self, files: Sequence[Path], sample_rows: int) -> Report:
        engine, name = self.engine, self.engine.name
        about = self._run("probes", MODEL, "-o", "probes.jsonl", "--json", *self.select)
        outputs = about["outputs"]
        paths = [f"./{each}" for each in dict.fromkeys(file.name for file in files)]
        targets = [f"--output={path}" for path in paths]
        converted = self._run("convert", MODEL, *targets, "--json", *self.select)

        probes = read_objects(self.scratch / "probes.jsonl")
        sample = engine.sample(about["inputs"], sample_rows, probes)
        usual, doomed, untried = self._sorted([*sample.own, *sample.probes])
        answers = engine.answer(usual, outputs)
        lines = usual[: len(answers)] + doomed
        answers += [engine.answer([line], outputs)[0] for line in doomed]
        self._record(lines, answers, outputs)
        case = {"engine": self.saved.release, "outputs": outputs, "flags": self.saved.flags}
        (self.scratch / CASE / "case.json").write_text(json.dumps(case, indent=2) + "\n")

        verified = self._verify([MODEL, *paths], "--html=report.html", *self.select)
        warnings = converted["warnings"]
        if untried:
            rest = f"{untried} more rows that the files reject"
            warnings.append(f"{name} was not asked about {rest}.")
        page = (self.scratch / "report.html").read_text(encoding="utf-8")
        counts = len(lines), answers.count(SKIPPED), answers.count(INVALID)
        report = Report(tuple(files), *counts, verified["tolerance"], tuple(warnings), page)
        for check in verified["checks"]:
            if "refusal" in check or not check["verdict"]["agrees"]:
                raise self._failure(check, lines, about, replace(report, files=()))
        if report.skipped + report.invalid == report.rows or len(lines) < len(usual):
            raise CheckError(f"Nothing was written: {name} scored too few rows to prove anything.")
        return report

    def _run(self, *words: str) -> JsonObject:
        return run(self.scratch, *words, "--schema", SCHEMA, *self.saved.flags)

    def _verify(self, models: Sequence[str], *flags: str) -> JsonObject:
        found = self._run("verify", *models, "-i", ROWS, "--expected", ANSWERS, "--json", *flags)
        report: JsonObject = found["reports"][0]
        return report

    def _record(self, lines: Sequence[str], answers: Sequence[str], columns: Sequence[str]) -> None:
        if set(answers) <= {SKIPPED, INVALID}:
            # `verify` wants to see the columns in some row.
            answers = [json.dumps(dict.fromkeys(columns) | json.loads(each)) for each in answers]
        write_lines(self.scratch / ROWS, lines)
        write_lines(self.scratch / ANSWERS, answers)

    def _sorted(self, lines: Sequence[str]) -> tuple[list[str], list[str], int]:
        """The rows that should not throw, a few that should, and how many of those are left."""
        distinct = list(dict.fromkeys(lines))
        write_lines(self.scratch / ROWS, distinct)
        flags = ["-i", ROWS, "-o", "foreseen.jsonl", "--on-invalid=mark", *self.select]
        self._run("score", MODEL, *flags)
        usual, doomed = [], []
        causes: Counter[str] = Counter()
        for line, foreseen in zip(distinct, read_objects(self.scratch / "foreseen.jsonl")):
            if foreseen.get("$status") != "invalid":
                usual.append(line)
                continue
            causes[foreseen["$reason"]] += 1
            if causes[foreseen["$reason"]] <= MOST_PER_CAUSE:
                doomed.append(line)
        return usual, doomed, causes.total() - len(doomed)

    def _failure(
        self, check: JsonObject, lines: Sequence[str], about: JsonObject, report: Report
    ) -> CheckError:
        if "refusal" in check:
            return CheckError(f"Nothing was written. {check['refusal']}", None, report)
        verdict = check["verdict"]
        mismatch = verdict["mismatch"]
        line = lines[mismatch["row"] - 1]
        uid = mismatch.get("stage", {}).get("uid")
        subject = Path(check["subject"]).name
        if subject == "pipeline":
            subject = "pipeport's reading of the model"
            uid, mismatch = self._first_to_differ(line, about) or (None, mismatch)
        name, uids = self.engine.name, self.engine.uids
        blame = (
            f"The first stage that differs is stage {uids.index(uid) + 1} of {len(uids)}, {uid}.\n"
            if uid in uids
            else ""
        )
        return CheckError(
            f"Nothing was written: {subject} differs from {name} on {verdict['rowsThatDiffer']} "
            f"of {verdict['rows']} rows.\n{blame}In {mismatch['column']!r}, {name} gives "
            f"{json.dumps(mismatch['expected'])} and pipeport {json.dumps(mismatch['actual'])}.\n"
            f"The row is {line[:400]}.",
            uid,
            report,
        )

    def _first_to_differ(self, line: str, about: JsonObject) -> tuple[str, JsonObject] | None:
        """Runs ever more of the stages, as a row that a later one drops has no columns to show."""
        for count in range(1, len(self.engine.uids) + 1):
            prefix = self.engine.prefix(count)
            made = [each["name"] for each in about["columns"] if each["position"] <= count]
            names = dict.fromkeys(made or about["inputs"])
            columns = [name for name in names if name in prefix.columns]
            self._record([line], self.engine.answer([line], columns, count), columns)
            models = [str(folder) for folder in prefix.folders]
            try:
                [own, *_] = self._verify(models, *(f"--select={n}" for n in columns))["checks"]
            except PipeportError:
                # With this stage not compared, no later one can be blamed.
                if made:
                    return None
                continue
            if not own["verdict"]["agrees"]:
                return prefix.uid, own["verdict"]["mismatch"]
        return None
