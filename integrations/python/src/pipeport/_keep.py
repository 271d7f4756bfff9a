"""Puts finished files and folders in their places, all or none."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from ._errors import InputError


def keep(moves: Mapping[Path, Path]) -> None:
    """Each source is copied beside its target before any target is replaced."""
    try:
        with ExitStack() as stack:
            staged = {}
            for target, source in moves.items():
                # A link stays a link.
                real = target.resolve()
                beside = tempfile.TemporaryDirectory(prefix=".pipeport-", dir=real.parent)
                copy = Path(stack.enter_context(beside), "new")
                (shutil.copytree if source.is_dir() else shutil.copyfile)(source, copy)
                _copy_access(real, copy)
                staged[target] = real, copy
            for target, (real, copy) in staged.items():
                if real.is_dir():
                    real.rename(copy.with_name("old"))
                copy.replace(real)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None


def _copy_access(old: Path, new: Path) -> None:
    """What was private stays private, and so does each part of a folder."""
    if not old.exists():
        return
    for part in new.iterdir() if new.is_dir() else []:
        _copy_access(old / part.name, part)
    own = old.stat()
    # Only root may give a file away, and some file systems have no modes.
    for user, group in ((-1, own.st_gid), (own.st_uid, -1)) if os.name == "posix" else ():
        with suppress(OSError):
            os.chown(new, user, group)
    with suppress(OSError):
        shutil.copymode(old, new)
