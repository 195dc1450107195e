"""Formulas on plain arrays. Profiles run upward along axis 0, padded with NaN at the top."""
