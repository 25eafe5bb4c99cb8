"""Every format, with its module in service/formats. Detection asks the modules in this order."""

from typing import TYPE_CHECKING, Literal

FORMATS = {
    "xlsx": "tables.xlsx",
    "parquet": "tables.parquet",
    "npy": "numpy_arrays",
    "npz": "numpy_arrays",
    "marxan": "marxan",
    "folder": "folder",
    "coverage": "test_tools.coverage_py",
    "json": "json_document",
    "mtx": "matrix_market",
    "lcov": "test_tools.lcov",
    "hgr": "numbered.element_lines",
    "graph": "graph",
    "orlib": "numbered",
    "rail": "numbered",
    "steiner": "numbered",
    "gmt": "gmt",
    "csv": "tables.delimited",
    "tsv": "tables.delimited",
}

if TYPE_CHECKING:
    Format = str
else:
    Format = Literal[tuple(FORMATS)]
