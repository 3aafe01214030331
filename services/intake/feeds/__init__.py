"""PJM's own formats."""
