"""The HTTP API and the page. Only the beacon monitors' uploads change what is stored."""
