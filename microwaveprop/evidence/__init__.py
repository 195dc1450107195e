"""How right the forecast was, by soundings, signals and logged contacts."""
