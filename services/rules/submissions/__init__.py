"""Submissions: R15 to R20."""
