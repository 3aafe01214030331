"""The log file: rotating, private to its user, and free of database passwords."""

import contextlib
import logging
import os
import re
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path

from services.folders import data_folder

_FILE_BYTES = 2_000_000
_OLD_FILES = 5
_MESSAGE_CHARACTERS = 300

# People paste passwords into URLs unescaped, so everything up to the word's last @ is hidden.
_URL_PASSWORD = re.compile(r"""(://[^\s:/]*:)(?:[^@\n]*@\S*@|[^@\n]*@)""")
_NAMED_PASSWORD = re.compile(
    r"""((?:password|passwd|pwd)['"]?\s*(?:=|(?<=['"]):)\s*)(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\s&]+)""",
    re.IGNORECASE,
)


def scrub(text: str) -> str:
    """The text without the passwords of database URLs and connection strings."""
    return _NAMED_PASSWORD.sub(r"\1***", _URL_PASSWORD.sub(r"\1***@", text))


class _ScrubbingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return scrub(super().format(record))


class _LogFile(RotatingFileHandler):
    lost: logging.LogRecord | None = None
    """The last record that could not be written."""

    def _open(self) -> TextIOWrapper:
        descriptor = os.open(self.baseFilename, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        return os.fdopen(descriptor, "a", encoding="utf-8", errors="backslashreplace")

    def emit(self, record: logging.LogRecord) -> None:
        # The console, `serve` and commands share the file. Holding it open would stop the others from rotating it on
        # Windows, and elsewhere leave this process writing to a file that they have renamed.
        super().emit(record)
        if self.stream:
            with contextlib.suppress(OSError):
                self.stream.close()
            self.stream = None

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk must not stop the work, and the default prints the record unscrubbed."""
        self.lost = record


def log_path() -> Path:
    return data_folder() / "offerdesk.log"


def _log_file() -> _LogFile:
    root, path = logging.getLogger(), log_path().absolute()
    for handler in list(root.handlers):
        if isinstance(handler, _LogFile):
            if Path(handler.baseFilename) == path:
                return handler
            root.removeHandler(handler)
    handler = _LogFile(path, maxBytes=_FILE_BYTES, backupCount=_OLD_FILES, delay=True)
    handler.setFormatter(
        _ScrubbingFormatter("%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%S%z")
    )
    root.addHandler(handler)
    # Libraries log only their warnings: at INFO, SQLAlchemy would write offers to the file.
    for package in ("console", "services", "offerdesk"):
        logging.getLogger(package).setLevel(logging.INFO)
    return handler


def start_logging() -> None:
    """Send this process's log records to the log file. Safe to repeat, and harmless without a data folder."""
    with contextlib.suppress(OSError):
        _log_file()


def log_failure(error: BaseException) -> str:
    """Log an unexpected error with its traceback, and return one line about it for the operator."""
    cause = scrub(str(error)).strip().partition("\n")[0][:_MESSAGE_CHARACTERS].rstrip(". ")
    summary = f"Unexpected {type(error).__name__}{f': {cause}' if cause else ''}."
    try:
        log = _log_file()
    except OSError:
        return f"{summary} The data folder cannot be used, so nothing was logged."
    logging.getLogger(__name__).error("Unexpected failure", exc_info=error)
    if log.lost and log.lost.exc_info and log.lost.exc_info[1] is error:
        return f"{summary} The log, {log.baseFilename}, could not be written."
    return f"{summary} The details are in {log.baseFilename}"
