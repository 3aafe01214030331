"""Columns that several reports have."""

from models.table import Column

RESOURCE = Column("resource", "Resource")
SUPPLIER = Column("supplier", "Supplier")
HOUR = Column("hour", "Hour beginning", "time")
HE = Column("he", "HE")
SCHEDULE = Column("schedule", "Schedule", "count")
CAPPED = Column("capped", "Capped", "flag")
FLAGS = Column("flags", "Flags")
WHY = Column("why", "Why")
