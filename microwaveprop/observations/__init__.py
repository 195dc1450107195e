"""Observations from their sources into the store, and back out."""
