"""Offers: R2 to R6, and R9."""
