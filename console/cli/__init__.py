"""The `offerdesk` entry point.

Each command is a module here with `configure(parser)` and `run(args) -> int`. Only the one asked for is imported,
so that a report does not wait for Qt or SQLAlchemy to load.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from console.cli import slips, streams, wildcards
from console.cli.terminal import guarded_terminal, waits_told, warn
from models.errors import BadInputError, OfferdeskError
from services.suspension import suspended_only_between_writes

COMMANDS = {
    "import": ("importing", "store the facts in files, all or nothing"),
    "report": ("report", "print or save a report"),
    "review": ("review", "write the daily review as a PDF"),
    "sample": ("sample", "write an invented case"),
    "template": ("template", "write a blank workbook with every table"),
    "serve": ("serve", "run the scheduled jobs without a window"),
    "jobs": ("jobs", "list the jobs and their runs, or run one now"),
    "fuel-switch": ("fuel_switch", "list, enter, approve or deny dual-fuel switches"),
    "election": ("election", "list or enter opt-in/out elections and overrides"),
    "resource": ("resource", "keep the register of resources, limits and exceptions"),
    "log": ("log", "log a commitment, a release, an alert or its end, or a switch to cost"),
    "audit": ("audit", "verify or list the audit trail, or void an entry"),
    "roles": ("roles", "list, grant or revoke roles"),
    "settings": ("settings", "list or change a store's settings"),
    "backup": ("backup", "copy a store to a file"),
    "restore": ("restore", "bring a store back from a backup"),
    "copy": ("copy", "copy a store to another database"),
    "clear": ("clear", "run the day-ahead clearing study"),
    "self-check": ("self_check", "check that every part of this installation works"),
}


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from models.version import VERSION

        print(f"offerdesk {VERSION}")
        parser.exit()


def _command_in(argv: list[str]) -> int | None:
    """The position of the command's name, which options of the console may precede."""
    return next((at for at, word in enumerate(argv) if word in COMMANDS and argv[at - 1 : at] != ["--db"]), None)


def _run(argv: list[str]) -> int:
    at = _command_in(argv)
    if at is None:
        listing = "\n".join(f"  {name:<12} {summary}" for name, (_, summary) in COMMANDS.items())
        module = "window"
        parser = slips.Parser(
            prog="offerdesk",
            usage="offerdesk [--db DB] [--sample]\n       offerdesk COMMAND ...",
            description="Offer capping for PJM dispatchers. Without a command, opens the console.",
            epilog=f"commands (each takes --help):\n{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    else:
        name = argv.pop(at)
        module, summary = COMMANDS[name]
        parser = slips.Parser(prog=f"offerdesk {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    parser.allow_abbrev = False  # a script that shortened an option would break when another is added
    command = import_module(f"{__name__}.{module}")
    command.configure(parser)
    args = parser.parse_args(argv)
    wildcards.expand(args)
    slips.check(args)
    status: int = command.run(args)
    sys.stdout.flush()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    streams.fill_missing()
    streams.set_encodings()
    try:
        with guarded_terminal(), waits_told(), suspended_only_between_writes():
            return _run(list(sys.argv[1:] if argv is None else argv))
    except OfferdeskError as error:
        warn(error)
        return 2 if isinstance(error, BadInputError) else 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 1
    except Exception as error:
        if streams.reader_has_gone(error):
            streams.discard_output()
            return 1
        from services.logs import log_failure

        said = log_failure(error)
        if isinstance(error, OSError) and error.filename:  # a path that is out of reach is no fault of the program
            said = f"{error.filename} cannot be used: {error.strerror}."
        warn(said)
        return 1
