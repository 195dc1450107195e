"""A model hour in, a scored grid out; conditions at a place."""
