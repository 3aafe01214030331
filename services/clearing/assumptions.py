"""What the study assumes where neither the market rules nor a case says. docs/clearing.md lists each."""

DEFAULT_GAP = 0.001
DEFAULT_TIME_LIMIT = 600.0  # seconds

UNSERVED_PRICE = 10_000.0  # $/MWh; also that of output which the load cannot take
RESERVE_SHORTAGE_PRICE = 2_000.0  # $/MWh
# A PGLib-UC file means its load and reserve to be met exactly, so no saving may be worth a shortage.
BENCHMARK_SHORTAGE_PRICE = 1_000_000.0  # $/MWh

INTERMEDIATE_AFTER_HOURS = 8  # offline
COLD_AFTER_HOURS = 48

STEPS_IN_A_SLOPED_CURVE = 8  # or one for each of its segments, if that is more
STORAGE_HOURS = 4.0  # at its economic maximum
STORAGE_EFFICIENCY = 0.85
STORAGE_START_SHARE = 0.5
