"""What is raised on purpose. The three kinds are the command's three exit codes."""

from ._report import Report


class PipeportError(Exception):
    """The base of the others."""


class CheckError(PipeportError):
    """Answers differ, or the model rejects a row."""

    def __init__(self, message: str, stage: str | None = None, report: Report | None = None):
        super().__init__(message)
        self.stage = stage
        """The uid of the first stage that differs, where that is known."""
        self.report = report


class InputError(PipeportError, ValueError):
    """Wrong usage, or something that cannot be read."""


class RefusalError(PipeportError):
    """A stage is unknown, or the format does not support it."""


class ExportWarning(UserWarning):
    """Something to know about the files that an export writes."""
