"""Arrays in, cover out. Importing this package loads nothing; `solve.solve` is the way in."""
