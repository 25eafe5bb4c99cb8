"""Tables, in five stages that each run once. reader.py joins them.

1. Bytes to a grid of cells: delimited, splitting, xlsx, parquet.
2. The table within the grid: heading, stray_rows, margins.
3. A profile of each column: profile, with marks, numbers and lists.
4. The readings that fit, each with the signs against it: casting, readings.
5. The clear winner, or a question: reader. The instance is made by long_tables, wide_tables and points.
"""
