"""Replays a day in time order (R1), asks the rules, and remembers their answers. It decides nothing itself."""
