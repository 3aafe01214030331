"""`offerdesk serve`."""

import argparse
import signal
import sys
import time

from console.cli import options
from console.cli.terminal import Printer
from models.errors import BadInputError
from models.hours import iso
from services.jobs import Runner, folders_of, spoken_failure, spoken_run
from services.logs import start_logging
from services.store import Store

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_WAKE_SECONDS = 0.2


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_db(parser)


def run(args: argparse.Namespace) -> int:
    start_logging()
    stopping: list[int] = []

    def stop(number: int, _: object) -> None:
        stopping.append(number)
        signal.signal(number, signal.SIG_DFL)  # a second one ends it at once, which is safe too

    with Store.open(args.db) as store, Printer(sys.stdout) as output, Printer(sys.stderr) as errors:

        def say(line: str, printer: Printer = output) -> None:
            printer.say(" ".join([iso(store.clock()), *line.splitlines()]))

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
