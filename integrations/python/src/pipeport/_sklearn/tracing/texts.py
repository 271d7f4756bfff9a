"""`str` on a column, and the same on one text."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from .cells import Cell, Untraceable, apply, cell_of, guard, is_null, is_scalar, where
from .symbolic import Symbolic, objects

FEWEST = r"[\s\S]*?"


class Texts:
    def __init__(self, owner: Symbolic) -> None:
        self._owner = owner

    def __getattr__(self, name: str) -> Any:
        if name in ("lower", "upper", "strip", "lstrip", "rstrip"):
            return lambda: self._apply(name, "str")
        raise Untraceable(f"calls {name}, which is not traced")

    def __getitem__(self, key: Any) -> Any:
        if self._is_split():
            return self._owner.each(lambda parts: _part(parts, key), self._owner)
        start, stop = (key, key + 1 or None) if isinstance(key, int) else (key.start or 0, key.stop)
        if getattr(key, "step", None) or (stop is not None and min(start, stop) < 0):
            raise Untraceable("slices a text in a way that is not traced")
        part = self._apply("slice", "str", start=start, count=stop and max(stop - start, 0))
        if isinstance(key, slice):
            return part
        if is_scalar():
            guard(apply("equal", part.held, ""), "an index is beyond a text")
        return self._owner.each(lambda own: where(apply("equal", own, ""), None, own), part)

    def slice(self, start: int = 0, stop: int | None = None) -> Any:
        return self[start:stop]

    def get(self, i: int) -> Any:
        return self[i]

    def len(self) -> Any:
        if self._is_split():
            return self._owner.each(_part_count, self._owner)
        return self._apply("length", "int")

    def split(self, pat: str | None = None) -> Any:
        # To pandas, a separator of several characters is a pattern.
        if pat and len(pat) > 1 and not is_scalar() and re.search(r"[][\\.^$*+?{}|()]", pat):
            raise Untraceable("splits by a pattern")
        return self._owner.each(
            lambda own: replace(_text(own), kind="parts", separator=pat), self._owner
        )

    def extract(self, pat: str, expand: bool = True) -> Any:
        count = re.compile(pat).groups
        groups = [self._apply("extract", "str", pattern=pat, group=at) for at in range(count)]
        if count == 1 and not expand:
            return groups[0]
        return self._owner.rearranged(pd.DataFrame, dict(enumerate(groups)))

    def count(self, pat: str) -> Any:
        return self._apply("count", "int", pattern=re.escape(pat) if is_scalar() else pat)

    def replace(self, pat: str, repl: str, regex: bool = False) -> Any:
        if regex and "\\" in repl:
            raise Untraceable("replaces a match by its groups")
        return self._apply("replace", "str", pattern=pat if regex else re.escape(pat), by=repl)

    def contains(self, pat: str, case: bool = True, na: Any = None, regex: bool = True) -> Any:
        found = self._apply("contains", "bool", pattern=pat if regex else re.escape(pat), case=case)
        if na is not None:
            return self._owner.each(lambda x, own: where(is_null(x), na, own), self._owner, found)
        self._owner.each(lambda cell: guard(is_null(cell), "a null is searched"), self._owner)
        return found

    def startswith(self, pat: str | tuple[str, ...], na: Any = None) -> Any:
        return self.contains(rf"\A{_any_of(pat)}", na=na)

    def endswith(self, pat: str | tuple[str, ...], na: Any = None) -> Any:
        return self.contains(rf"{_any_of(pat)}\Z", na=na)

    def _is_split(self) -> bool:
        return cell_of(objects(self._owner.held).flat[0]).kind == "parts"

    def _apply(self, name: str, kind: str, **params: object) -> Any:
        return self._owner.each(
            lambda own: apply(name, _text(own), kind=kind, **params), self._owner
        )


def _text(value: object) -> Cell:
    cell = cell_of(value)
    if cell.kind != "str":
        raise Untraceable(f"takes a {cell.kind} for a text")
    if is_scalar():
        guard(is_null(cell), "a null is taken for a text")
    return cell


def _part(parts: Cell, index: object) -> Cell:
    if not isinstance(index, int) or index < -1:
        raise Untraceable("takes parts of a text in a way that is not traced")
    if parts.separator is None:
        pattern = r"(\S+)\s*\Z" if index < 0 else rf"\A\s*(?:\S+\s+){{{index}}}(\S+)"
    else:
        gap, before = re.escape(parts.separator), "*" if index < 0 else f"{{{index}}}"
        pattern = rf"\A(?:{FEWEST}{gap}){before}({FEWEST})(?:{gap}|\Z)"
    part = apply("extract", parts, kind="str", pattern=pattern, group=0)
    if is_scalar():
        guard(is_null(part), "an index is beyond the parts of a text")
    return part


def _part_count(parts: Cell) -> Cell:
    if parts.separator is None:
        return apply("count", parts, kind="int", pattern=r"\S+")
    return apply("add", apply("count", parts, kind="int", pattern=re.escape(parts.separator)), 1)


def _any_of(texts: str | tuple[str, ...]) -> str:
    return f"(?:{'|'.join(map(re.escape, [texts] if isinstance(texts, str) else texts))})"
