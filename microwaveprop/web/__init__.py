"""The HTTP API and the page. Nothing here changes what is stored."""
