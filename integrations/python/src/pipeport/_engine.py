"""What a proof asks of the engine that fitted a model. Rows and answers are lines of JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ._json import JsonObject

SKIPPED, INVALID = '{"$status":"skipped"}', '{"$status":"invalid"}'
# So many rows can each be given a run of their own, so that one that throws hides no other.
FEW = 24


class Thrown(str):
    """`INVALID`, with what the engine said."""

    message: str

    def __new__(cls, message: str) -> "Thrown":
        answer = super().__new__(cls, INVALID)
        answer.message = message
        return answer


@dataclass(frozen=True)
class Saved:
    """What the command needs beside the model's folder."""

    release: str
    """As a case records it: "spark 4.3.0"."""
    schema: str
    """The input columns, as Spark's `StructType` JSON."""
    flags: Sequence[str] = ()
    """The settings that the save does not record."""
    has_one_null: bool = False
    """Whether NaN is its null. The engine can then be given every row that `convert` would try."""


@dataclass(frozen=True)
class Sample:
    own: Sequence[str]
    """Some of the user's rows."""
    probes: Sequence[str]
    """The probe rows, as the engine holds them."""
    refusal: str | None = None
    """Why no answers can prove the model. A row that differs says more, so it is sought first."""


@dataclass(frozen=True)
class Prefix:
    """The model's first stages, which run alone to find the first that differs."""

    uid: str
    """Of the last of them."""
    folders: Sequence[Path]
    columns: Sequence[str]
    """Those that the engine has after them."""


class LiveEngine(Protocol):
    """A fitted model and the user's rows. A proof calls `save`, then `sample`, then the rest."""

    @property
    def name(self) -> str:
        """As messages call it."""

    @property
    def uids(self) -> Sequence[str]:
        """The stages that can be blamed, in order."""

    def save(self, folder: Path) -> Saved:
        """Writes the model where the command can read it."""

    def sample(self, inputs: Sequence[str], count: int, probes: Sequence[JsonObject]) -> Sample:
        """At most `count` of the user's rows, and the probes, which set only the model's inputs."""

    def answer(
        self, lines: Sequence[str], columns: Sequence[str], stages: int | None = None
    ) -> list[str]:
        """Each row's columns, `SKIPPED` or `INVALID`. The list may end soon after an `INVALID`.

        With `stages`, only so many of the first are run.
        """

    def prefix(self, stages: int) -> Prefix:
        """So many of the first stages."""
