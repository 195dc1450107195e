"""Terrain, link budgets and coverage between real antennas."""
