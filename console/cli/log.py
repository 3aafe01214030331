"""`offerdesk log`."""

import argparse

from console.cli import options
from console.cli.actions import Actions, add_dry_run, run
from services.desk import ALERT_KINDS, COMMITMENT_KINDS, PURPOSES, START_STATES, WHOLE_MARKET, Desk, Done

__all__ = ["configure", "run"]


def _add_time(parser: argparse.ArgumentParser, flag: str, default: str | None = None) -> None:
    name, told = {"--from": "start", "--to": "end"}[flag], default and f"default: {default}"
    parser.add_argument(flag, dest=name, type=options.instant, metavar="TIME", required=not default, help=told)


def configure(parser: argparse.ArgumentParser) -> None:
    actions = Actions(parser)
    commitment = actions.add("commitment", "log a commitment", _commitment)
    release = actions.add("release", "log a release", _release)
    alert = actions.add("alert", "log an alert or an emergency", _alert)
    end = actions.add("end-alert", "end an alert early, or call one off before it begins", _end_alert)
    switch = actions.add("switch-to-cost", "log a switch to cost for the rest of a day", _switch)
    for each in (commitment, release, switch):
        each.add_argument("resource", metavar="RESOURCE")

    _add_time(commitment, "--from")
    _add_time(commitment, "--to", "in real time, until it is released")
    commitment.add_argument("--kind", choices=COMMITMENT_KINDS, type=str.upper, default=COMMITMENT_KINDS[0])
    commitment.add_argument("--self-scheduled", action="store_true")
    commitment.add_argument("--standby", action="store_true")
    commitment.add_argument("--start-state", choices=START_STATES, default=START_STATES[0])
    commitment.add_argument(
        "--purpose", choices=PURPOSES, default=PURPOSES[0], help="reliability counts as a failed test"
    )

    _add_time(release, "--from", "now")
    _add_time(switch, "--from")

    for each in (alert, end):
        each.add_argument("kind", choices=ALERT_KINDS, type=lambda word: word.replace("-", "_"))
    alert.add_argument("--zone", default=WHOLE_MARKET, help=f"default: {WHOLE_MARKET}")
    _add_time(alert, "--from", "now")
    _add_time(alert, "--to", "midnight")
    end.add_argument("--zone", required=True, help="as the alert names it")
    _add_time(end, "--from", "now")

    for each in (commitment, release, alert, end, switch):
        each.add_argument("--reason", default="", required=each is end)
        add_dry_run(each)


def _commitment(desk: Desk, args: argparse.Namespace) -> Done:
    terms = {name: getattr(args, name) for name in ("kind", "self_scheduled", "standby", "start_state", "purpose")}
    return desk.log_commitment(args.resource, args.start, args.end, **terms, reason=args.reason, dry_run=args.dry_run)


def _release(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_release(args.resource, args.start, args.reason, args.dry_run)


def _alert(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_alert(args.kind, args.zone, args.start, args.end, args.reason, args.dry_run)


def _end_alert(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.end_alert(args.kind, args.zone, args.start, args.reason, args.dry_run)


def _switch(desk: Desk, args: argparse.Namespace) -> Done:
    return desk.log_switch_to_cost(args.resource, args.start, args.reason, args.dry_run)
