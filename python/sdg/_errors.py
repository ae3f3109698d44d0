"""The exceptions and the warning."""

from __future__ import annotations

import inspect
import warnings


class Error(Exception):
    """Base of all that sdg raises. `file` and `line` say where the fault lies, if that is known."""

    file: str | None = None
    line: int | None = None
    limit: str | None = None


class InputError(Error, ValueError):
    """A text, a name or an argument is malformed, or describes no game."""


class UnsupportedError(Error, ValueError):
    """The input is sound, but the question or the options do not apply to it."""


class TooLargeError(Error, ValueError):
    """The input or the result is past a stated limit on size."""


class LimitError(Error):
    """The `limit`, "time" or "memory", ended a call that has no partial result."""


class FileError(Error, OSError):
    """The system refused a file or a thread."""


class MissingFileError(FileError, FileNotFoundError):
    """An input does not exist."""


class CheckpointError(Error):
    """A checkpoint is damaged, in use, or of another search."""


class ClusterError(Error):
    """Another process of the cluster is missing, lost or mismatched."""


class InternalError(Error):
    """A bug in sdg."""


class InputWarning(UserWarning):
    """Something was skipped, assumed or renamed."""


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
