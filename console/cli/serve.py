"""`offerdesk serve`."""

import argparse
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from console.cli import options
from console.cli.terminal import Printer
from models.errors import BadInputError
from models.hours import iso
from services.jobs import Runner, folders_of, spoken_failure, spoken_run
from services.logs import start_logging
from services.store import Store

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_WAKE_SECONDS = 0.2
_LAST_WORDS_SECONDS = 2


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_db(parser)


@contextmanager
def _printers() -> Iterator[tuple[Printer, Printer]]:
    output, errors = Printer(sys.stdout), Printer(sys.stderr)
    try:
        yield output, errors
    finally:
        errors.close(_LAST_WORDS_SECONDS)
        output.close(_LAST_WORDS_SECONDS)


def run(args: argparse.Namespace) -> int:
    start_logging()
    stopping: list[int] = []

    def stop(number: int, _: object) -> None:
        stopping.append(number)
        signal.signal(number, signal.SIG_DFL)  # a second one ends it at once, which is safe too

    with Store.open(args.db) as store, _printers() as (output, errors):

        def say(line: str, printer: Printer = output) -> None:
            printer.say(f"{iso(store.clock())} {line}")

        if store.is_sample():
            raise BadInputError("The sample's jobs follow its training clock. Open it with `offerdesk --sample`.")
        runner = Runner(store, lambda run: say(spoken_run(run)), lambda failure: say(spoken_failure(failure), errors))
        runner.require_role()
        folders = folders_of(store)
        before = [signal.signal(number, stop) for number in _STOP_SIGNALS]
        try:
            say(f"Serving {store.name} as {store.operator}. Inbox: {folders.inbox}. Hand-off files: {folders.handoff}.")
            runner.start()
            while not stopping:
                time.sleep(_WAKE_SECONDS)
        finally:
            runner.stop()
            for number, handler in zip(_STOP_SIGNALS, before, strict=True):
                signal.signal(number, handler)
        say("Stopped.")
    return 0
