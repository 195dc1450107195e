"""The commands that test the forecast against soundings, signals and contacts."""
