"""Text to values: numbers, marks, lists and coordinates."""
