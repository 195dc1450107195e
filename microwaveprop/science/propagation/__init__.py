"""What the air and the ground do to a radio signal."""
