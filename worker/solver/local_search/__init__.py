"""Local searches that put weight on the elements that stay uncovered."""
