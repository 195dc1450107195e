"""Fits and checks that need real soundings. See docs/duct-chance.md."""
