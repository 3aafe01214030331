"""Running a shift: its events, the schedule switches of each hour, and the handover."""
