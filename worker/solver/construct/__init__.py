"""Quick ways to build a selection, and to make one leaner."""
