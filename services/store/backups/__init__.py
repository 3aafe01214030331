"""Backup, restore and copy."""
