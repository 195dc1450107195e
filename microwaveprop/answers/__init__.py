"""Reading from the store, to answer an operator's questions."""
