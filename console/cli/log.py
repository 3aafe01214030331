"""`offerdesk log`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from services.desk import ALERT_KINDS, COMMITMENT_KINDS, START_STATES, WHOLE_MARKET, Desk, Done

__all__ = ["configure", "run"]


def _add_time(parser: argparse.ArgumentParser, flag: str, default: str | None = None) -> None:
    name, told = {"--from": "start", "--to": "end"}[flag], default and f"default: {default}"
    parser.add_argument(flag, dest=name, type=options.instant, metavar="TIME", required=not default, help=told)


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    commitment = actions.add("commitment", "log a commitment", _commitment)
    release = actions.add("release", "log a release", _release)
    alert = actions.add("alert", "log an alert or an emergency", _alert)
    switch = actions.add("switch-to-cost", "log a switch to cost for the rest of a day", _switch)
    for each in (commitment, release, switch):
        each.add_argument("resource", metavar="RESOURCE")

    _add_time(commitment, "--from")
    _add_time(commitment, "--to")
    commitment.add_argument("--kind", choices=COMMITMENT_KINDS, type=str.upper, default=COMMITMENT_KINDS[0])
    commitment.add_argument("--self-scheduled", action="store_true")
    commitment.add_argument("--standby", action="store_true")
    commitment.add_argument("--start-state", choices=START_STATES, default=START_STATES[0])

    _add_time(release, "--from", "now")
    _add_time(switch, "--from")

    alert.add_argument("kind", choices=ALERT_KINDS, type=lambda word: word.replace("-", "_"))
    alert.add_argument("--zone", default=WHOLE_MARKET, help=f"default: {WHOLE_MARKET}")
    _add_time(alert, "--from", "now")
    _add_time(alert, "--to", "midnight")

    for each in (commitment, release, alert, switch):
        each.add_argument("--reason", default="")
        add_dry_run(each)


def _commitment(desk: Desk, args: argparse.Namespace) -> Done:
    marks = args.self_scheduled, args.standby, args.start_state
    return desk.log_commitment(args.resource, args.start, args.end, args.kind, *marks, args.reason, args.dry_run)


def _release(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_release(args.resource, args.start, args.reason, args.dry_run)


def _alert(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_alert(args.kind, args.zone, args.start, args.end, args.reason, args.dry_run)


def _switch(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_switch_to_cost(args.resource, args.start, args.reason, args.dry_run)
