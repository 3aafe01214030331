"""Schedule numbers (R2) and their names."""

from models.settings import settings_file

COST: frozenset[int] = frozenset(settings_file()["schedules"]["cost"])
PLS: int = settings_file()["schedules"]["parameter_limited"]
PRICE: int = settings_file()["schedules"]["price"]


def schedule_name(schedule: int) -> str:
    """For sentences: "price", "PLS", "cost 1"."""
    if schedule in COST:
        return f"cost {schedule}"
    return {PRICE: "price", PLS: "PLS"}.get(schedule, f"schedule {schedule}")


def schedule_label(schedule: int) -> str:
    """For a cell on the Board: "P", "PLS", "C1"."""
    if schedule in COST:
        return f"C{schedule}"
    return {PRICE: "P", PLS: "PLS"}.get(schedule, str(schedule))
