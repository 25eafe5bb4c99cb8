"""An instance with its names, what is asked of it, and an answer as a table."""
