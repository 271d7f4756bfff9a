"""The fast path for a service: one row of a converted file, with no Arrow on the way."""

from collections.abc import Callable, Mapping

from ._contract import ROW_NULLS, ROW_STATUS
from ._inputs import RowFault
from ._outputs import DeclaredOutput
from ._scorer import Scorer

RowScorer = Callable[[Mapping[str, object]], dict[str, object] | None]


def row_scorer(scorer: Scorer) -> RowScorer:
    """It gives None for a row that has no answer, or that needs more than a look at each value."""
    contract, names = scorer.contract, scorer.fetched
    readers = [
        (output.name, at, read, output.null_flag)
        for at, output in enumerate(scorer.outputs)
        if isinstance(output, DeclaredOutput) and (read := output.first_value())
    ]
    earlier = contract.earlier_nulls if contract else None
    if len(readers) < len(scorer.outputs) or (earlier and earlier["outputs"]):
        return lambda row: None
    inputs, run = [(each.name, each.tensor) for each in scorer.inputs], scorer.session.run
    status, nulls = (
        names.index(name) if name in names else None for name in (ROW_STATUS, ROW_NULLS)
    )

    def score(row: Mapping[str, object]) -> dict[str, object] | None:
        try:
            feeds = {name: tensor(row[name]) for name, tensor in inputs}
        except (KeyError, RowFault):
            return None
        try:
            results = run(names, feeds)
        except Exception:
            return None
        if status is not None and results[status].item():
            return None
        return {
            name: None if flag is not None and results[nulls][0, flag] else read(results[at])
            for name, at, read, flag in readers
        }

    return score
