"""The path engine all round a station, which reach maps and openings share."""
