"""Contacts, their weather, and what the two say about the weights."""
