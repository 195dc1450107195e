"""The stored hours as one forecast: at points, along lines and on a lattice."""
