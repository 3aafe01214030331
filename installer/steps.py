"""Running other programs, and telling the user what is going on."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryFile
from typing import NoReturn

from console.cli.streams import set_encodings

ROOT = Path(__file__).resolve().parent.parent
_LINES_SHOWN = 12


class SetupError(Exception):
    """A step failed. The text is written for the user."""


def say(message: str) -> None:
    """On standard error, so that a report on standard output stays clean."""
    print(message, file=sys.stderr, flush=True)


def output_of(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    """Run a program quietly. If it fails, the error holds its last words."""
    words = [str(word) for word in command]
    # Not pipes, which stay open for as long as anything that the program started lives on.
    with TemporaryFile("w+", errors="replace") as output, TemporaryFile("w+", errors="replace") as errors:
        try:
            status = subprocess.call(words, cwd=cwd, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        except OSError as error:
            raise SetupError(f"{words[0]} cannot be run: {error.strerror}.") from error
        output.seek(0)
        errors.seek(0)
        said, complaint = output.read(), errors.read()
    if status:
        last_words = "\n".join(f"    {line}" for line in (complaint or said).splitlines()[-_LINES_SHOWN:])
        raise SetupError(f"This failed: {shlex.join(words)[:300]}\n{last_words}")
    return said


def run_to_exit(work: Callable[[], int]) -> NoReturn:
    set_encodings()
    try:
        sys.exit(work())
    except (SetupError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to start again.")
