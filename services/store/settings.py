"""The site's settings as they stand. They are append-only, and the latest row counts."""

import json
from typing import Any

from sqlalchemy import Connection, select

from models.roles import SettingName, StoreSettings
from models.tables import settings
from services.store.audit.chain import Batch


def read_values(connection: Connection) -> dict[str, Any]:
    return {row.name: json.loads(row.value) for row in connection.execute(select(settings).order_by(settings.c.id))}


def read_settings(connection: Connection) -> StoreSettings:
    values = read_values(connection)
    return StoreSettings(**{name: values[name] for name in StoreSettings._fields if name in values})


def set_value(batch: Batch, name: SettingName, value: Any) -> None:
    batch.add(settings, name=name, value=json.dumps(value))
