"""What every other folder stands on: errors, times, units, arrays and places."""
