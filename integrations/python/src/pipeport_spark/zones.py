"""The session's time zone, against a file's."""

import warnings
from datetime import timedelta
from zoneinfo import ZoneInfoNotFoundError

from pipeport._contract import Contract
from pipeport._times import EPOCH, zone_of


def check_zone(contract: Contract, session: str | None) -> None:
    if _are_alike(session or "UTC", contract.time_zone or "UTC"):
        return
    if contract.time_zone:
        warnings.warn(
            f"The session's time zone is {session}, but the model keeps to its own, "
            f"{contract.time_zone}.",
            stacklevel=2,
        )
    elif contract.assumes_utc:
        raise ValueError(
            f"The session's time zone is {session}, and the model was converted for none, so it "
            f"reads times in UTC. Convert it with --time-zone {session}, or use a session in UTC."
        )


def _are_alike(first: str, second: str) -> bool:
    """Whether two zones' clocks agree, week by week, from 1970 to 2040."""
    if first == second:
        return True
    try:
        one, other = zone_of(first), zone_of(second)
    except (ZoneInfoNotFoundError, ValueError):
        return False
    weeks = (EPOCH + timedelta(weeks=week) for week in range(70 * 52))
    return all(at.astimezone(one).utcoffset() == at.astimezone(other).utcoffset() for at in weeks)
