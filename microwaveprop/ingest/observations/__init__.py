"""Observations, from their sources into the store."""
