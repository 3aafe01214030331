"""Running other programs, and telling the user what is going on."""

import shlex
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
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
    try:
        done = subprocess.run(
            words, cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        raise SetupError(f"{words[0]} cannot be run: {error.strerror}.") from error
    if done.returncode:
        last_words = "\n".join(f"    {line}" for line in (done.stderr or done.stdout).splitlines()[-_LINES_SHOWN:])
        raise SetupError(f"This failed: {shlex.join(words)[:300]}\n{last_words}")
    return done.stdout


def run_to_exit(work: Callable[[], int]) -> NoReturn:
    set_encodings()
    try:
        sys.exit(work())
    except (SetupError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to start again.")
