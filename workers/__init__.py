"""The schedule: one module for each recurring job, and the runner."""
