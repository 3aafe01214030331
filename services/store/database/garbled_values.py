"""Finding a garbled value in a file. SQLite keeps no checksums, and lets any column hold any type."""

from typing import Any

from sqlalchemy import Boolean, Column, Connection, Date, Double, Integer, LargeBinary

from models.tables import metadata

_JSON = {
    ("offers", "mw"): "array",
    ("offers", "price"): "array",
    ("audit", "contents"): "object",
    ("runs", "rules"): "object",
    ("runs", "settings"): "object",
    ("settings", "value"): None,
    ("state", "value"): None,
}
_STORED_AS = ((Integer, "integer"), (Boolean, "integer"), (Double, "real"), (LargeBinary, "blob"))


def _is_sound(column: Column[Any]) -> str:
    name, place = f'"{column.name}"', (column.table.name, column.name)
    stored_as = next((word for kind, word in _STORED_AS if isinstance(column.type, kind)), "text")
    tests = [f"typeof({name}) = '{stored_as}'"]
    if isinstance(column.type, Date):
        tests.append(f"date({name}, '+0 days') IS {name}")  # without a modifier, 30 February would pass
    if place in _JSON:
        shape = f"json_type({name}) = '{_JSON[place]}'" if _JSON[place] else "1"
        tests.append(f"CASE WHEN json_valid({name}) THEN {shape} ELSE 0 END")
    return f"({name} IS NULL OR {' AND '.join(tests)})"


def find_garbled(connection: Connection) -> str | None:
    """The first one's place, without its value, which may be an offer's. It reads the whole store."""
    for table in metadata.tables.values():
        tests = ", ".join(map(_is_sound, table.c))
        query = f'SELECT rowid, {tests} FROM "{table.name}" WHERE 0 IN ({tests}) LIMIT 1'
        if found := connection.exec_driver_sql(query).first():
            return f"{table.c[found[1:].index(0)].name} cannot be read in row {found[0]} of {table.name}"
    return None
