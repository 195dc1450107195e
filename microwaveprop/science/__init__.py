"""Formulas and the values that they work on. Nothing here touches a network, a file or the clock."""
