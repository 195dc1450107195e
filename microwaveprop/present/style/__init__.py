"""What all pictures and files share: colours, the look of a figure, and remarks."""
