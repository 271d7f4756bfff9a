"""From what a step was seen to take and to give, to its trace."""

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..._json import JsonObject
from .cells import Untraceable, record, tracing
from .held import Held
from .rebinding import NOT_THE_USERS, Rebinding
from .shapes import columns_of, description, steps_of, symbols_like
from .waves import add_tables

Computation = Callable[[Rebinding, Any], Any]


def trace(compute: Computation, given: Any, result: Any, held: Sequence[Held]) -> JsonObject:
    """`compute` takes symbols in the place of `given`. Where it cannot, the trace says why."""
    try:
        with tracing() as own:
            symbols = symbols_like(given, lambda at: record("input", place=at))
            outputs = steps_of(compute(Rebinding((each.real, each) for each in held), symbols))
        if len(outputs) != (count := len(columns_of(result))):
            raise Untraceable(f"gives {len(outputs)} columns for {count}")
    except Exception as error:
        return {"failure": _failure(error)}
    add_tables(own.steps, columns_of(given))
    return {"steps": own.steps, "guards": own.guards, "outputs": outputs, **description(result)}


def _failure(error: Exception) -> str:
    """With the last line of the user's own code that was running."""
    cause = f"meets {type(error).__name__}: {error}".partition("\n")[0]
    cause = str(error) if isinstance(error, Untraceable) else cause
    frames = traceback.walk_tb(error.__traceback__)
    own: Sequence[Any] = [pair for pair in frames if _is_users_frame(pair[0])]
    if not own:
        return f"it {cause}"
    [line] = traceback.StackSummary.extract(iter(own[-1:]))
    code = f" (`{line.line}`)" if line.line else ""
    return f"at {Path(line.filename).name}, line {line.lineno}{code}, it {cause}"


def _is_users_frame(frame: Any) -> bool:
    """A rebound function has no module's name among its globals."""
    package = str(frame.f_globals.get("__name__", "__main__")).partition(".")[0]
    return package != "pipeport" and package not in NOT_THE_USERS
