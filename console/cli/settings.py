"""`offerdesk settings`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, run
from models.errors import BadInputError
from services.desk import Desk, Done
from services.desk.listings import settings_table

__all__ = ["configure", "run"]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    actions.add_listing("list", "list the settings", lambda desk, _: settings_table(desk.store.settings()))
    change = actions.add("set", "change settings", _set)
    options.add_rules(change, None)
    change.add_argument("--inbox", metavar="FOLDER", help='where files are picked up; "" for the default')
    change.add_argument("--handoff", metavar="FOLDER", help='where runs write their files; "" for the default')
    change.add_argument("--second-person", choices=("yes", "no"), help="whether an override needs countersigning")


def _set(desk: Desk, args: argparse.Namespace) -> Done:
    values = {name: value for name in ("rules", "inbox", "handoff") if (value := getattr(args, name)) is not None}
    if args.second_person:
        values["second_person"] = args.second_person == "yes"
    if not values:
        raise BadInputError("Name a setting to change. `offerdesk settings set --help` lists them.")
    return desk.change_settings(**values)
