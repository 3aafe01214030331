"""Keeping the register: resources, their limits and their exceptions, each from a stated day.

Values are given as `cells`, the text of a file's columns, so that the one reader checks them.
"""
