"""A station's week. Headlines, feeds, watches and a map's best hours all come from here."""
