"""How long work tells of itself."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done (0 to 1) and what is being done. It may raise CancelledError to stop the work."""


def silent(share: float, step: str) -> None:
    """The progress callback of a caller that does not want to know."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that takes the whole from one share to another."""
    return lambda share, step: progress(start + share * (end - start), step)
