"""The grid, locators, typed coordinates and great circles."""
