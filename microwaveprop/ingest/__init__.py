"""Writing to the store: model cycles, observations and the nowcast."""
