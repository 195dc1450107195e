"""Outside services and file formats."""
