"""scikit-learn, as `export` asks it, answering a line of JSON with a line of JSON."""

import inspect
import json
import os
import signal
import sys
import warnings
from pathlib import Path

import numpy as np
from pipelines import draw_case
from pipeport._sklearn.calls import first_method
from pipeport._sklearn.engine import SklearnEngine
from pipeport._sklearn.rows import rows_of

# Of CPU time. A few draws never converge.
MOST_SECONDS = 10
COMPANY = 16


class TooSlow(BaseException):
    """Cross-validation would swallow an Exception, and go on."""


def give_up(*_) -> None:
    raise TooSlow


def describe(thing) -> str:
    """As `repr`, but whole and on one line."""
    if isinstance(thing, (list, tuple)):
        return f"[{', '.join(map(describe, thing))}]"
    if not hasattr(thing, "get_params"):
        return getattr(thing, "__name__", repr(thing))
    defaults = {name: own.default for name, own in inspect.signature(type(thing)).parameters.items()}
    params = ((name, describe(own)) for name, own in thing.get_params(deep=False).items())
    changed = (f"{name}={own}" for name, own in params if own != describe(defaults.get(name)))
    return f"{type(thing).__name__}({', '.join(changed)})"


class Oracle:
    def draw(self, seed: int, folder: str, only: str) -> dict:
        """Draws until something fits and scores its own rows, and saves that as a case's model."""
        random = np.random.default_rng(seed)
        while True:
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
                model, train, self.later = draw_case(random)
                if np.shape(first_method(model)(train))[0] != np.shape(train)[0]:
                    continue
            except (Exception, TooSlow):
                continue
            finally:
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            about = describe(model)
            if only in about:
                break
        self.engine = SklearnEngine(model, train, {})
        saved = self.engine.save(Path(folder, "model"))
        Path(folder, "schema.json").write_text(saved.schema)
        return {"about": about, "engine": saved.release, "schema": saved.schema}

    def sample(self, inputs: list[str], probes: str) -> dict:
        held = [json.loads(line) for line in Path(probes).read_text().splitlines()]
        sample, later = self.engine.sample(inputs, self.engine.rows.count, held), rows_of(self.later)
        return {"proof": [*sample.own, *sample.probes], "later": later.lines(range(later.count), inputs)}

    def answer(self, batches: list[list[str]], columns: list[str]) -> dict:
        return {"lines": [line for batch in batches for line in self.in_company(batch, columns)]}

    def in_company(self, lines: list[str], columns: list[str]) -> list[str]:
        """pandas can raise on a few rows that leave a column all null, and take each of them among others."""
        if not 1 < len(lines) < COMPANY:
            return self.engine.answer(lines, columns)
        others = self.engine.rows.lines(range(COMPANY), list(json.loads(lines[0])))
        return self.engine.answer([*others, *lines], columns)[COMPANY:]


def main() -> None:
    # The boosters print from C.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGVTALRM, give_up)
    oracle = Oracle()
    for line in sys.stdin:
        request = json.loads(line)
        try:
            reply = getattr(oracle, request.pop("do"))(**request)
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()
