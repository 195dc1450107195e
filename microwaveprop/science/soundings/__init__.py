"""One balloon ascent: which of its levels can be used, and what they show."""
