"""Reception reports: what was heard, and how often the forecast was right."""
