"""What an export proved."""

import os
from dataclasses import dataclass, field
from html import escape
from pathlib import Path


@dataclass(frozen=True)
class Report:
    """A notebook shows it as the page that `pipeport verify --html` writes."""

    files: tuple[Path, ...]
    rows: int
    """How many rows the engine was asked about, with those that it dropped or threw on."""
    skipped: int
    invalid: int
    tolerance: float
    """How far a number may be from the engine's, by its own precision. No label may differ."""
    warnings: tuple[str, ...]
    html: str = field(repr=False)

    def save(self, path: "str | os.PathLike[str]") -> None:
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        return (
            f'<iframe sandbox title="pipeport report" srcdoc="{escape(self.html)}" '
            'style="width: 100%; height: 720px; border: 0"></iframe>'
        )
