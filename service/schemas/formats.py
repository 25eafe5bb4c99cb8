"""Every format, with its module in service/formats. Detection asks the modules in this order."""

from typing import TYPE_CHECKING, Literal

FORMATS = {
    "xlsx": "tables.grid.workbook",
    "xls": "tables.grid.workbook",
    "ods": "tables.grid.workbook",
    "parquet": "tables.grid.parquet",
    "npy": "numpy_arrays",
    "npz": "numpy_arrays",
    "marxan": "marxan",
    "folder": "folder",
    "mutation": "test_tools.mutation",
    "coverage": "test_tools.coverage_py",
    "records": "tables.grid.records",
    "geojson": "tables.grid.records",
    "json": "json_document",
    "mtx": "matrix_market",
    "lcov": "test_tools.lcov",
    "mps": "models.mps",
    "lp": "models.lp",
    "hgr": "numbered.element_lines",
    "graph": "graph",
    "orlib": "numbered",
    "rail": "numbered",
    "steiner": "numbered",
    "gmt": "gmt",
    "csv": "tables.grid.delimited",
    "tsv": "tables.grid.delimited",
}

if TYPE_CHECKING:
    Format = str
else:
    Format = Literal[tuple(FORMATS)]
