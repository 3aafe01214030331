"""What the Board says of a day as a whole, and the key to its cells."""

from console.state.board_lines import cell_of
from console.state.session import Session
from console.widgets.cells import counted, spoken_day
from console.widgets.hour_key import KeyEntry
from console.widgets.hour_marks import PlainMark
from models.schedules import COST, PRICE

KEY = [
    KeyEntry(mark=cell_of(PRICE, "normal"), meaning="on price (C1: cost 1)"),
    KeyEntry(mark=cell_of(min(COST), "capped"), meaning="capped"),
    KeyEntry(mark=cell_of(min(COST), "capped"), meaning="projected", projected=True),
    KeyEntry(mark=cell_of(PRICE, "escaped"), meaning="failed, still on price"),
    KeyEntry(mark=cell_of(min(COST), "normal", waiting=True), meaning="waiting for approval"),
    KeyEntry(mark=cell_of(None, "alarm"), meaning="no offer"),
    KeyEntry(mark=cell_of(PRICE, "normal", solid=False), meaning="not committed"),
    KeyEntry(mark=cell_of(min(COST), "capped", solid=False), meaning="capped day-ahead"),
    KeyEntry(mark=cell_of(PRICE, "escaped", solid=False), meaning="failed day-ahead"),
    KeyEntry(mark=PlainMark(text="•", solid=False), meaning="changed in the last hour"),
]


def day_notes(session: Session) -> str:
    lines, day = session.lines.by_name.values(), spoken_day(session.day)
    offering = [line for line in lines if line.states]
    notes = []
    if lines and not offering:
        nearest = min(session.days, key=lambda each: abs(each - session.day), default=session.day)
        elsewhere = f" The nearest day with offers is {spoken_day(nearest)}." if nearest != session.day else ""
        notes.append(f"No offer is in force for {day}.{elsewhere}")
    elif lines and session.day not in session.days:
        notes.append("This day has no offers of its own: those shown carry over from earlier days.")
    elif lines and not any(line.committed for line in offering):
        notes.append("Nothing is committed on this day, so each row shows the resource's day-ahead choice.")
    if masked := sum(line.resource.masked for line in offering):
        notes.append(
            f"PJM's Data Miner feed has no owners and no cost schedules, so the {counted(masked, 'unit')} from it "
            "cannot be capped."
        )
    return " ".join(notes)
