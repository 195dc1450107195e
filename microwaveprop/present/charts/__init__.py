"""Charts of paths and soundings."""
