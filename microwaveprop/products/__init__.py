"""Files and pictures made from stored results."""
