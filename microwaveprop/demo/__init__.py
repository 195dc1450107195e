"""Made-up weather, written as the real services write theirs."""
