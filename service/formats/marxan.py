"""A Marxan folder in a zip or tar: planning units are sets, and features are elements whose targets are demands."""

import re
from dataclasses import replace

import numpy as np

from service.errors import Invalid, SetCoverError, Unreadable, quote
from service.formats.checks import check_costs
from service.formats.source import Source
from service.formats.tables.grid import first_seen
from service.formats.tables.numbers import to_number
from service.formats.tables.splitting import split_text
from service.formats.text import to_utf8
from service.model.instance import Floats, Instance, ids
from service.schemas.options import Options

OPTIONS: frozenset[str] = frozenset()
FILES = {"PUNAME": r"pu\.(dat|csv|txt)", "SPECNAME": r"spec\.(dat|csv|txt)", "PUVSPRNAME": r"puvspr?2?\.(dat|csv|txt)"}
LOCKED_IN, LOCKED_OUT = 2, 3
UNUSED_TARGETS = ("targetocc", "target2", "sepnum")


class _File:
    """One of the three tables. Its delimiter is whatever stands between the words of its header."""

    def __init__(self, path: str, source: Source, options: Options) -> None:
        assert source.archive
        self.name = path.rpartition("/")[2]
        try:
            text = to_utf8(source.archive[path](), options.encoding)[0]
            header = text.lstrip().partition(b"\n")[0]
            delimiter = next((mark for mark in b",\t;|:^*/\\" if mark in header), None)
            text = text if delimiter else re.sub(rb" +", b"\t", re.sub(rb"(?m)^ +", b"", text))
            grid = split_text(text, chr(delimiter or 9), source.settings)
        except SetCoverError as error:
            raise type(error)(f"In {self.name}: {error}") from None
        if not len(rows := np.flatnonzero(grid.cells.any(axis=1))):
            raise Unreadable(f"The Marxan file {self.name} is empty.")
        self.columns = {grid.texts[code].lower(): column for column, code in enumerate(grid.cells[rows[0]].tolist())}
        self.rows, self.cells, self._texts = rows[1:], grid.cells[rows[1:]], grid.texts
        self._decimal = "comma" if delimiter in (ord(";"), 9) and b"," in text and b"." not in text else "point"

    def texts(self, column: str) -> list[str]:
        return (
            [self._texts[code] for code in self.cells[:, self.columns[column]].tolist()]
            if column in self.columns
            else []
        )

    def numbers(self, column: str, default: float | None = None) -> Floats:
        if column not in self.columns:
            if default is None:
                raise Unreadable(f"The Marxan file {self.name} has no column `{column}` in its first line.")
            return np.full(len(self.rows), default)
        places, texts = first_seen(self.cells[:, self.columns[column]], self._texts)
        values = np.array([to_number(text, self._decimal) if text else default for text in texts], np.float64)[places]
        if len(wrong := np.flatnonzero(~np.isfinite(values) | (values < min(0, default or 0)))):
            raise self.fault(int(wrong[0]), f"the {column} {quote(texts[places[wrong[0]]])} is not a number, 0 or more")
        return values

    def ids(self) -> Floats:
        own = self.numbers("id")
        if len(repeats := np.setdiff1d(np.arange(len(own)), np.unique(own, return_index=True)[1])):
            raise self.fault(int(repeats[0]), f"the id {own[repeats[0]]:.15g} stands a second time")
        if len(broken := np.flatnonzero((own != np.rint(own)) | (own > 2**53))):
            raise self.fault(int(broken[0]), "the id is not a whole number")
        return own

    def positions(self, column: str, known: Floats, where: str) -> np.ndarray:
        wanted, order = self.numbers(column), np.argsort(known)
        if len(unknown := np.flatnonzero(~np.isin(wanted, known))):
            raise self.fault(int(unknown[0]), f"the {column} {wanted[unknown[0]]:.15g} is not in {where}")
        return order[np.searchsorted(known[order], wanted)]

    def fault(self, index: int, message: str) -> Invalid:
        return Invalid(f"In {self.name}, at line {self.rows[index] + 1}, {message}.")


def recognises(source: Source, _options: Options) -> bool:
    return len(source.archive or ()) > 1 and len(_paths(source)) > 1


def read(source: Source, options: Options) -> Instance:
    if len(paths := _paths(source)) < len(FILES):
        found = ", ".join(map(quote, paths.values())) or "none"
        raise Unreadable(
            f"A Marxan archive needs pu.dat, spec.dat and puvspr.dat, or what input.dat names. It has {found}."
        )
    units, features, cells = (_File(paths[key], source, options) for key in FILES)
    unit_ids, feature_ids, labels = units.ids(), features.ids(), features.texts("name")
    names = unit_ids.astype(np.int64).tolist()
    check_costs(cost := units.numbers("cost", None if "cost" in units.columns else 1.0), names)
    if len(wrong := np.flatnonzero(~np.isin(status := units.numbers("status", 0.0), range(4)))):
        raise units.fault(int(wrong[0]), "the status is not 0, 1, 2 or 3")
    named = len(set(labels) - {""}) == len(feature_ids)
    sets, elements = cells.positions("pu", unit_ids, units.name), cells.positions("species", feature_ids, features.name)
    instance = Instance.from_entries(
        sets, elements, cost, names, labels if named else feature_ids.astype(np.int64).tolist(), cells.numbers("amount")
    )
    source.findings.note("Read as Marxan: every target must be met. Boundaries and penalties (spf) are not used.")
    if unused := [column for column in UNUSED_TARGETS if (features.numbers(column, -1.0) > 0).any()]:
        source.findings.note(f"These columns of {features.name} are not used either: {', '.join(unused)}.")
    locked = {"required": ids(status == LOCKED_IN), "forbidden": ids(status == LOCKED_OUT)}
    return replace(instance, demands=_targets(features, instance.given()), **locked)  # type: ignore[arg-type]


def _targets(features: _File, totals: Floats) -> Floats:
    """As in Marxan, a `prop` above 0 wins over `target`, and is a share of the amount in all units, locked or not."""
    if not {"target", "prop"} & features.columns.keys():
        raise Invalid(f"The Marxan file {features.name} has neither a column `target` nor `prop`.")
    shares = features.numbers("prop", -1.0)
    if len(wrong := np.flatnonzero(shares > 1)):
        raise features.fault(int(wrong[0]), "the prop is above 1; 30% is 0.3")
    of_totals = [float(f"{value:.12g}") for value in (shares * totals).tolist()]
    return np.where(shares > 0, of_totals, features.numbers("target", -1.0).clip(0))


def _paths(source: Source) -> dict[str, str]:
    """By input.dat's keys. Where a name stands several times, the one in the folder `input`, or else the highest."""
    archive = source.archive or {}
    paths = sorted(archive, key=lambda path: ("input/" not in path.lower(), path.count("/"), path))
    patterns = dict(FILES)
    if parameters := next((path for path in paths if re.search(r"(?i)(^|/)input\.dat$", path)), None):
        for key, name in re.findall(r"(?m)^[ \t]*([A-Z]+)[ \t]+(\S.*?)\s*$", archive[parameters]().decode("latin-1")):
            patterns |= {key: re.escape(re.split(r"[\\/]", name)[-1])} if key in FILES else {}
    found = {
        key: next(filter(re.compile(rf"(?i)(^|/){pattern}$").search, paths), "") for key, pattern in patterns.items()
    }
    return {key: path for key, path in found.items() if path}
