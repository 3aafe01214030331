"""Messages on a terminal, which must neither act on what they quote nor hold up the work."""

import os
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Self, TextIO, cast

from models.progress import Progress, silent
from services.waiting import OnceEach, watched

_LINES_HELD = 1000
_LAST_WORDS_SECONDS = 2
_CONTROLS = {code: " " for code in (*range(0x20), *range(0x7F, 0xA0)) if chr(code) not in "\t\n\r"}


def harmless(text: object) -> str:
    """Without control characters: an escape in a name or a reason would be obeyed."""
    return str(text).translate(_CONTROLS).replace("\r", " ")


class _Guarded:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(text.translate(_CONTROLS))

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


@contextmanager
def guarded_terminal() -> Iterator[None]:
    """Whatever a command prints. Output that is piped is data, and stays as it is."""
    with ExitStack() as stack:
        stack.enter_context(redirect_stderr(cast(TextIO, _Guarded(sys.stderr))))
        if sys.stdout.isatty():
            stack.enter_context(redirect_stdout(cast(TextIO, _Guarded(sys.stdout))))
        yield


def warn(text: object) -> None:
    print(harmless(text), file=sys.stderr, flush=True)


@contextmanager
def waits_told() -> Iterator[None]:
    """A wait may come in the middle of a write, which a paused terminal must not hold up."""
    with Printer(sys.stderr) as printer, watched(OnceEach(printer.say)):
        yield


@contextmanager
def progress_line() -> Iterator[Progress]:
    """One line that rewrites itself, on a terminal only."""
    if not sys.stderr.isatty():
        yield silent
        return
    printer = Printer(sys.stderr)
    try:
        yield lambda share, step: printer.show(f"{share:4.0%}  {step}")
    finally:
        printer.close(None)
        print(_overwritten(""), end="", file=sys.stderr, flush=True)


def _overwritten(line: str) -> str:
    return f"\r{line[:78]:<78}\r"


class Printer:
    """It prints on a thread of its own, since a terminal can be paused and a pipe can fill."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._left_out = stream, 0
        self._texts: queue.SimpleQueue[str | None] = queue.SimpleQueue()  # which a signal's handler may use too
        self._thread = threading.Thread(target=self._run, name="printer", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close(_LAST_WORDS_SECONDS)

    def say(self, lines: str) -> None:
        if not self._put(f"{harmless(lines)}\n"):
            self._left_out += 1

    def show(self, line: str) -> None:
        """In place of the last line that was shown."""
        self._put(_overwritten(harmless(line)))

    def close(self, seconds: float | None) -> None:
        self._texts.put(None)
        self._thread.join(seconds)

    def _put(self, text: str) -> bool:
        if room := self._texts.qsize() < _LINES_HELD:
            self._texts.put(text)
        return room

    def _run(self) -> None:
        while (text := self._texts.get()) is not None:
            self._write(text)
            if self._left_out and self._texts.empty():
                count, self._left_out = self._left_out, 0
                self._write(f"{count:,} lines were left out while this output was held up. The log file has them.\n")

    def _write(self, text: str) -> None:
        # Past the stream's buffer, whose lock a stuck thread would keep from the interpreter as it exits.
        raw = getattr(getattr(self._stream, "buffer", None), "raw", None)
        with suppress(OSError, ValueError):  # whoever read the output has gone
            if raw is None:
                print(text, end="", file=self._stream, flush=True)
                return
            data = text.replace("\n", os.linesep).encode(self._stream.encoding, "backslashreplace")
            while data and (written := raw.write(data)):
                data = data[written:]
