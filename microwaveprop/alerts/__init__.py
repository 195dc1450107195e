"""Watches: finding the coming openings, and telling the user of them."""
