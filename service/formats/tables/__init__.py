"""Tables: bytes to a `grid`, `find` the table in it, a mapping, `build` the instance, and checks. See reader.py."""
