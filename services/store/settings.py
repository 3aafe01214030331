"""The site's settings as they stand. They are append-only, and the latest row counts."""

import json
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.sql import ColumnElement

from models.roles import SettingName, StoreSettings
from models.tables import settings
from services.store.audit.chain import Batch


def read_values(connection: Connection, *where: ColumnElement[bool]) -> dict[str, Any]:
    rows = connection.execute(select(settings).where(*where).order_by(settings.c.id))
    return {row.name: json.loads(row.value) for row in rows}


def read_settings(connection: Connection, *where: ColumnElement[bool]) -> StoreSettings:
    values = read_values(connection, *where)
    return StoreSettings(**{name: values[name] for name in StoreSettings._fields if name in values})


def set_value(batch: Batch, name: SettingName, value: Any) -> None:
    batch.add(settings, name=name, value=json.dumps(value))
