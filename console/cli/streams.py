"""Standard output and error, which behave alike on every system."""

import errno
import io
import os
import sys


def fill_missing() -> None:
    """They may have been closed, and Windows' offerdeskw.exe has none."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115


def set_encodings() -> None:
    """A file or a pipe gets UTF-8. Windows would give it a code page, which lacks most of the world's letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that a terminal cannot show must not cost the whole report.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def reader_has_gone(error: Exception) -> bool:
    """As `head` does. Windows calls that an invalid argument."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and invalid and _output_is_closed())


def _output_is_closed() -> bool:
    try:
        print(flush=True)
    except OSError:
        return True
    return False


def discard_output() -> None:
    """Python would complain again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
