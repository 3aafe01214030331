"""Asking for a second person, for an override or an exception."""

from collections.abc import Sequence

from models.audit import Proposal
from models.errors import BadInputError
from models.facts import Election, Facts, Limits
from services.desk.seat import Done, Turn
from services.store import Store
from services.store.desk_rows import add_proposal, waiting_proposals


def propose(store: Store, turn: Turn, row: Election | Limits, said: str, warnings: Sequence[str]) -> Done:
    """`said` words what it would do, with the reason."""
    proposal = Proposal.of(row, entered_by=store.operator, now=turn.now)
    for other in waiting_proposals(store):
        if _asked(other.row) == _asked(row):
            raise BadInputError(f"{other.title.capitalize()} already asks for this, and waits for a second person.")
    if turn.batch:
        add_proposal(turn.batch, proposal)
    said = f"{proposal.noun.capitalize()}, once a second person countersigns it: {said}"
    return turn.record(Facts(), "propose", said, row.resource, warnings)


def _asked(row: Election | Limits) -> Election | Limits:
    """Whoever asks for it, whenever, and for whatever reason."""
    if isinstance(row, Limits):
        return row._replace(reason=None, file="", line=0)
    return row._replace(submitted_at=0, operator=None, reason=None, ref=None, file="", line=0)
