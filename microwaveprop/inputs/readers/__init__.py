"""Readers of text: users' files, and the replies that services write in the same forms."""
