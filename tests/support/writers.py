"""One case, written in each format."""

import csv
import io
import json
import tarfile
import tempfile
import zipfile
from pathlib import Path

import coverage
import numpy as np
import openpyxl


def _holders(case):
    return [[s + 1 for s, members in enumerate(case.sets) if e in members] for e in range(case.elements)]


def _lines(*rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()


def orlib(case):
    return _lines([case.elements, len(case.sets)], case.costs, *([len(sets), *sets] for sets in _holders(case)))


def rail(case):
    rows = ([cost, len(members), *(e + 1 for e in members)] for members, cost in zip(*case, strict=True))
    return _lines([case.elements, len(case.sets)], *rows)


def hgr(case):
    return _lines(["c a comment"], ["p hs", len(case.sets), case.elements], *_holders(case))


def steiner(case):
    return _lines([len(case.sets), case.elements], *_holders(case))


def _named(case):
    return [(f"s{s}", [f"e{e}" for e in members], case.costs[s]) for s, members in enumerate(case.sets)]


def pairs(case):
    return [
        ["set", "element", "cost"],
        *([name, e, cost] for name, members, cost in _named(case) for e in members or [""]),
    ]


def lists(case):
    return [["set", "elements", "cost"], *([name, ", ".join(members), cost] for name, members, cost in _named(case))]


def matrix(case):
    elements = [f"e{e}" for e in range(case.elements)]
    return [
        ["set", "cost", *elements],
        *([name, cost, *(int(e in members) for e in elements)] for name, members, cost in _named(case)),
    ]


def delimited(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def workbook(edit=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        edit(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


def npy(matrix):
    np.save(file := io.BytesIO(), np.asarray(matrix))
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def tar(files, mode="w"):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def coverage_database(contexts, branches=False):
    with tempfile.TemporaryDirectory() as folder:
        data = coverage.CoverageData(f"{folder}/data")
        for context, files in contexts.items():
            data.set_context(context)
            (data.add_arcs if branches else data.add_lines)(files)
        return Path(folder, "data").read_bytes()


def with_costs(case):
    """(file, options) for every format that can hold costs."""
    yield json.dumps(case.document).encode(), {}
    yield orlib(case), {"format": "orlib"}
    yield rail(case), {"format": "rail"}
    for layout in (pairs, lists, matrix):
        options = {"layout": "matrix"} if layout is matrix and case.elements == 1 else {}
        for data in (delimited(layout(case)), delimited(layout(case), "\t"), workbook(Data=layout(case))):
            yield data, options
