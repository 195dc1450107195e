"""The basics that every other folder uses: errors, times, units, arrays and places."""
