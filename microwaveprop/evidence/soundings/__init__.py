"""The forecast against the soundings that came after it."""
