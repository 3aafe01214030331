"""Folders, zips, CSV, workbooks, JSON and XML, down to grids of text."""
