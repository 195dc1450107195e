"""The weather, the ducts and the scores at one place."""
