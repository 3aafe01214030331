"""`offerdesk audit`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from console.cli.terminal import progress_line
from models.errors import OfferdeskError
from models.table import Table
from services.desk import Desk, Done
from services.desk.listings import audit_table

__all__ = ["configure", "run"]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    verify = actions.add("verify", "recompute every hash, and print the trail's head", _verify)
    verify.add_argument("--head", help="a head printed earlier, which the trail must still pass through")

    void = actions.add("void", "mark an entry as entered in error, so that it no longer counts", _void)
    void.add_argument("entry", type=options.number, metavar="ENTRY", help="its number, as `audit list` shows it")
    void.add_argument("--reason", required=True)
    add_dry_run(void)

    listing = actions.add_listing("list", "list the entries", _list)
    listing.add_argument("--from", dest="since", type=options.instant, metavar="TIME")
    listing.add_argument("--to", dest="until", type=options.instant, metavar="TIME")
    listing.add_argument("--operator")
    listing.add_argument("--action", help="such as import, approve, deny or override")
    listing.add_argument("--search", metavar="TEXT", help="in the resource or the summary")


def _verify(desk: Desk, args: argparse.Namespace) -> str:
    with progress_line() as progress:
        verdict = desk.store.verify(args.head, progress)
    if not verdict.intact:
        raise OfferdeskError(str(verdict) + (f"\nLast sound entry: {verdict.head}" if verdict.head else ""))
    return f"{verdict}\nHead: {verdict.head}"


def _void(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.void(args.entry, args.reason, args.dry_run)


def _list(desk: Desk, args: argparse.Namespace) -> Table:
    filters = {name: getattr(args, name) for name in ("since", "until", "operator", "action")}
    return audit_table(desk.store.entries(**filters, text=args.search), desk.store.voiders())
