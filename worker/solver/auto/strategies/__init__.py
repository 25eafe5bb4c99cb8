"""Generators that do a slice of work at a time. A new one goes here, and into the list in ../pipeline.py."""
