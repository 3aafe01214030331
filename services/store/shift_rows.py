"""Reading and writing acknowledgements and handovers, and how fresh a day is."""

import json
from collections.abc import Collection
from datetime import date

from sqlalchemy import select

from models.audit import Entry
from models.hours import Instant
from models.shift import Acknowledgement, Briefing, Handover, Item
from models.tables import acceptances, acknowledgements, audit, handovers
from services.store.access import Access
from services.store.audit.chain import Batch, read_entries
from services.store.database.records import fetch
from services.store.views.scope import PRESENT


def acknowledgements_of(store: Access, keys: Collection[str], hours: range = range(0)) -> list[Acknowledgement]:
    """Of the events with these keys, and of any others in these hours."""
    at = acknowledgements.c.event_at
    wanted = acknowledgements.c.event.in_(keys) | ((at >= hours.start) & (at < hours.stop))
    with store.database.reading() as connection:
        return fetch(connection, acknowledgements, Acknowledgement, wanted, *PRESENT.standing(acknowledgements))


def add_acknowledgement(batch: Batch, acknowledgement: Acknowledgement) -> None:
    batch.add(acknowledgements, **acknowledgement._asdict())


def _briefing(text: str) -> Briefing:
    kept = json.loads(text)
    return Briefing(**kept | {name: [Item(**each) for each in kept[name]] for name in ("open", "decided")})


def read_handovers(store: Access, newest: int, until: Instant | None = None) -> list[Handover]:
    """Newest first."""
    where = [*PRESENT.standing(handovers), *([] if until is None else [handovers.c.written_at <= until])]
    with store.database.reading() as connection:
        rows = connection.execute(select(handovers).where(*where).order_by(handovers.c.id.desc()).limit(newest)).all()
        theirs = select(acceptances).where(acceptances.c.handover.in_([row.id for row in rows]))
        accepted = {row.handover: row for row in connection.execute(theirs.where(*PRESENT.standing(acceptances)))}
    return [
        Handover(
            id=row.id,
            written_at=row.written_at,
            operator=row.operator,
            note=row.note,
            briefing=_briefing(row.briefing),
            accepted_by=accepted[row.id].operator if row.id in accepted else None,
            accepted_at=accepted[row.id].accepted_at if row.id in accepted else None,
        )
        for row in rows
    ]


def add_handover(batch: Batch, note: str, briefing: Briefing) -> None:
    items = {"open": briefing.open, "decided": briefing.decided}
    kept = briefing._asdict() | {name: [each._asdict() for each in listed] for name, listed in items.items()}
    batch.add(handovers, written_at=batch.now, operator=batch.author.operator, note=note, briefing=json.dumps(kept))


def add_acceptance(batch: Batch, handover: Handover) -> None:
    batch.add(acceptances, handover=handover.id, operator=batch.author.operator, accepted_at=batch.now)


def latest_data(store: Access, day: date) -> Entry | None:
    """The last entry that stored facts for a day."""
    where = (
        audit.c.action != "run",
        audit.c.first_day <= day,
        audit.c.last_day >= day,
        *PRESENT.not_voided(audit.c.id),
    )
    with store.database.reading() as connection:
        return next(iter(read_entries(connection, *where, newest=1)), None)
