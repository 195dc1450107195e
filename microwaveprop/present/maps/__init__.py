"""Maps, as finished pictures and as tiles."""
