"""Spreadsheets. csv and xlsx both become a Grid, which is then read as pairs, lists or a matrix."""
