"""A station: its site, its mast, and a rig for each band."""
