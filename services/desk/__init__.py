"""What operators do. Each action checks its role, asks the rules, and is stored with its audit entry or not at all.

    desk = Desk(store)                       # keep one: it follows the days that it acts on. Any thread may use it.

    fuel_switches(view, now), desk.queue()   # -> [FuelSwitch], by deadline; `switch.row.id` names a request
    desk.preview(request, use_schedule)      # -> Preview: hours, both offers, lands_on, cost_change, or an obstacle
    desk.approve(request, reason, use_schedule), desk.deny(request, reason)
    desk.preview_phoned(resource, start, end, ...), desk.enter_phoned(..., decision="approve", reason=...)

    desk.elections(day, as_of)               # -> Elections: who is in, what is coming, the next deadline
    desk.elect(resource, "opt_in", effective, policy), desk.override(resource, "opt_in", effective, policy, reason)

    desk.register(day, as_of), desk.resource_history(resource)
    desk.add_resource(resource, cells, effective), desk.change_resource(...), desk.set_limits(...)
    desk.retire_resource(...), desk.reinstate_resource(...), desk.grant_exception(...), desk.end_exception(...)
    desk.countersign(proposal.id), desk.reject(proposal.id, reason)

    desk.log_commitment(...), desk.log_release(...), desk.log_switch_to_cost(...)
    desk.log_alert(...), desk.end_alert(kind, zone, at, reason)
    desk.void(entry, reason), desk.void_row(table, id, reason), desk.correct_row(table, id, cells, reason)
    desk.grant(login, role), desk.revoke(login, role), desk.change_settings(rules="imm", second_person=True)

Actions return `Done`, whose `summary` states the consequence. Elections, logs and voids take `dry_run=True`, which
gives that sentence for a confirmation and stores nothing. They raise BadInputError (RefusedError where a market rule
is why, RestsOnError where later entries are), NotAllowedError or AlreadyDecidedError.
`listings` makes tables of the queue, elections and the audit trail.
"""

from models.zones import WHOLE_MARKET
from services.desk.administration import AdministrationActions
from services.desk.alerts import ALERT_KINDS, AlertActions
from services.desk.approvals import ApprovalActions
from services.desk.elections import ELECTIONS, Elections, Opting, next_election
from services.desk.logbook import COMMITMENT_KINDS, PURPOSES, START_STATES, LogbookActions
from services.desk.register.history import Step
from services.desk.register.registration import REGISTERED, RegistrationActions
from services.desk.register.standing import Granted, Register, Standing
from services.desk.seat import AlreadyDecidedError, Done, RefusedError
from services.desk.second_person import SecondPersonActions
from services.desk.switches import Alternative, FuelSwitch, Preview, SwitchHour, fuel_switches
from services.desk.voids import RestsOnError, VoidActions

__all__ = [
    "ALERT_KINDS",
    "COMMITMENT_KINDS",
    "ELECTIONS",
    "PURPOSES",
    "REGISTERED",
    "START_STATES",
    "WHOLE_MARKET",
    "AlreadyDecidedError",
    "Alternative",
    "Desk",
    "Done",
    "Elections",
    "FuelSwitch",
    "Granted",
    "Opting",
    "Preview",
    "RefusedError",
    "Register",
    "RestsOnError",
    "Standing",
    "Step",
    "SwitchHour",
    "fuel_switches",
    "next_election",
]


class Desk(
    ApprovalActions,
    SecondPersonActions,
    RegistrationActions,
    LogbookActions,
    AlertActions,
    VoidActions,
    AdministrationActions,
):
    """Every action, for one operator on one store."""
