"""Bands, the ten factors, the composite score and what it means to an operator."""
