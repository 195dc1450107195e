"""Bytes into values: the settings, the outside services, and users' files."""
