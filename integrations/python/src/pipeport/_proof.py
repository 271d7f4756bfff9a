"""The steps of an export. The command makes every judgement; the engine gives every answer."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from ._command import run
from ._engine import FEW, INVALID, SKIPPED, LiveEngine, Thrown
from ._errors import CheckError, PipeportError, RefusalError
from ._json import JsonObject, read_objects, write_lines
from ._report import Report

CASE = "case"
MODEL, SCHEMA = f"{CASE}/model", f"{CASE}/schema.json"
ROWS, ANSWERS = f"{CASE}/input.jsonl", f"{CASE}/expected.jsonl"


@dataclass(frozen=True)
class Answered:
    """The user's rows and then the probes, with the engine's answers."""

    lines: Sequence[str]
    answers: Sequence[str]
    probes: int
    is_whole: bool
    """False where the engine threw on a row that should score, and was asked no further."""


class Proof:
    def __init__(
        self, scratch: Path, engine: LiveEngine, select: Sequence[str], tell: Callable[[str], None]
    ) -> None:
        self.scratch, self.engine, self.tell = scratch, engine, tell
        self.select = [f"--select={name}" for name in select]
        tell("saving the model")
        self.saved = engine.save(scratch / MODEL)
        (scratch / SCHEMA).write_text(self.saved.schema, encoding="utf-8")

    def prove(
        self, files: Sequence[Path], sample_rows: int, sentinels: bool, explain: bool
    ) -> Report:
        engine, name = self.engine, self.engine.name
        paths = [f"./{each}" for each in dict.fromkeys(file.name for file in files)]
        self.tell("converting")
        about, warnings = self._convert(paths, explain)
        self.tell("sampling the rows")
        probes = read_objects(self.scratch / "probes.jsonl")
        sample = engine.sample(about["inputs"], sample_rows, probes)

        own = list(dict.fromkeys(sample.own))
        lines = list(dict.fromkeys([*own, *sample.probes]))
        write_lines(self.scratch / ROWS, lines)
        flags = ["-i", ROWS, f"--probes={len(lines) - len(own)}", *self.select]
        triage = self._run("triage", MODEL, *flags)
        self.tell(f"asking {name} about {len(triage['together']) + len(triage['alone'])} rows")
        answered = self._ask(lines, len(own), triage, about["outputs"])
        if triage["untried"]:
            warnings.append(
                f"The files reject some of your rows. {name} was asked about a few rows for each "
                f"cause, and not about {triage['untried']} of those that were sampled."
            )

        self.tell("comparing the answers")
        report = self._compare(files, paths, answered, about, warnings)
        if sample.refusal:
            raise RefusalError(sample.refusal)
        if triage["misread"] and not sentinels:
            raise CheckError(_misreading(name, triage["misread"]))
        return report

    def _run(self, *words: str) -> JsonObject:
        return run(self.scratch, *words, "--schema", SCHEMA, *self.saved.flags)

    def _convert(self, paths: Sequence[str], explain: bool) -> tuple[JsonObject, list[str]]:
        """Writes the probes and the files. Gives what the model reads and makes, and warnings."""
        commands = [
            ["probes", MODEL, "--output=probes.jsonl"],
            ["convert", MODEL, *(f"--output={path}" for path in paths)],
        ]
        # The engine has no contributions to compare, so only the check on probes proves them.
        if explain:
            commands[1].append("--explain")
        elif self.saved.has_one_null:
            commands[1].append("--no-check")
        with ThreadPoolExecutor() as pool:
            about, converted = pool.map(
                lambda words: self._run(*words, "--json", *self.select), commands
            )
        return about, converted["warnings"]

    def _ask(
        self, lines: Sequence[str], own: int, triage: JsonObject, columns: Sequence[str]
    ) -> Answered:
        together = triage["together"]
        found = dict(zip(together, self.engine.answer([lines[at] for at in together], columns)))
        is_whole = len(found) == len(together)
        while is_whole and (rest := [at for at in triage["alone"] if at not in found][:FEW]):
            found |= zip(rest, self.engine.answer([lines[at] for at in rest], columns))
        rows = sorted(found)
        probes = sum(at >= own for at in rows)
        return Answered([lines[at] for at in rows], [found[at] for at in rows], probes, is_whole)

    def _compare(
        self,
        files: Sequence[Path],
        paths: Sequence[str],
        answered: Answered,
        about: JsonObject,
        warnings: Sequence[str],
    ) -> Report:
        """Writes the case, and has the files checked against it as a deployed one would be."""
        lines, answers = answered.lines, answered.answers
        self._record(lines, answers, about["outputs"])
        case = {
            "engine": self.saved.release,
            "outputs": about["outputs"],
            "flags": self.saved.flags,
            "formats": sorted({Path(path).suffix.lower()[1:] for path in paths}),
            "probes": answered.probes,
        }
        (self.scratch / CASE / "case.json").write_text(json.dumps(case, indent=2) + "\n")
        found = run(self.scratch, "verify", CASE, *paths, "--json", "--html=report.html")
        [verified] = found["reports"]
        if "error" in verified:
            raise CheckError(f"Nothing was written. {verified['error']}")

        page = (self.scratch / "report.html").read_text(encoding="utf-8")
        counts = len(lines), answers.count(SKIPPED), answers.count(INVALID)
        report = Report(tuple(files), *counts, verified["tolerance"], tuple(warnings), page)
        for check in verified["checks"]:
            if "refusal" in check or not check["verdict"]["agrees"]:
                raise self._failure(check, answered, about, replace(report, files=()))
        if report.skipped + report.invalid == report.rows or not answered.is_whole:
            raise CheckError(_too_few(self.engine.name, answers))
        return report

    def _record(self, lines: Sequence[str], answers: Sequence[str], columns: Sequence[str]) -> None:
        if set(answers) <= {SKIPPED, INVALID}:
            # `verify` wants to see the columns in some row.
            answers = [json.dumps(dict.fromkeys(columns) | json.loads(each)) for each in answers]
        write_lines(self.scratch / ROWS, lines)
        write_lines(self.scratch / ANSWERS, answers)

    def _failure(
        self, check: JsonObject, answered: Answered, about: JsonObject, report: Report
    ) -> CheckError:
        if "refusal" in check:
            return CheckError(f"Nothing was written. {check['refusal']}", None, report)
        verdict = check["verdict"]
        mismatch = verdict["mismatch"]
        line, answer = answered.lines[mismatch["row"] - 1], answered.answers[mismatch["row"] - 1]
        whose = "a probe" if mismatch["row"] > len(answered.lines) - answered.probes else "yours"
        said = {
            self.engine.name: getattr(answer, "message", ""),
            "pipeport": mismatch.get("reason"),
        }
        reasons = "".join(f"\n{who} says: {what[:400]}" for who, what in said.items() if what)
        if whose == "yours" and mismatch["actual"] == "invalid":
            reasons += "\nA file marks such a row invalid. If that will do, export without them."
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
            f"The row is {whose}: {line[:400]}.{reasons}",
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
            flags = ["-i", ROWS, "--expected", ANSWERS, *(f"--select={n}" for n in columns)]
            try:
                own = self._run("verify", *models, "--json", *flags)["reports"][0]["checks"][0]
            except PipeportError:
                # With this stage not compared, no later one can be blamed.
                if made:
                    return None
                continue
            if not own["verdict"]["agrees"]:
                return prefix.uid, own["verdict"]["mismatch"]
        return None


def _too_few(engine: str, answers: Sequence[str]) -> str:
    said = next((each.message for each in answers if isinstance(each, Thrown)), None)
    cause = f"{engine} says: {said[:400]}" if said else "The pipeline drops every row."
    return f"Nothing was written: {engine} scored too few rows to prove anything.\n{cause}"


def _misreading(engine: str, columns: Sequence[JsonObject]) -> str:
    found = ", and ".join(f"{each['name']!r} holds {each['holds']}" for each in columns)
    return (
        f"Nothing was written: {found}. There {engine} has one answer for NaN and another for "
        "null. pandas, PMML and a plain ONNX tensor have one value for the two.\n"
        "Make them alike in the pipeline, with nanvl(x, NULL). Or give sentinels=True, if the "
        "files will be scored only by the contract, as pipeport does on anything but pandas."
    )
