"""The screens, a folder each. registry.py lists them, and base.py says how to write one."""
