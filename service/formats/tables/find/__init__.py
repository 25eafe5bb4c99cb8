"""A grid to a table: its header and its rows, without titles, totals and footers."""
