"""Verifying a stored record: its arithmetic alone, and then a fresh run of its case."""
