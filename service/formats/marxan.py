"""A Marxan folder in a zip or tar: planning units are sets, and features are elements whose targets are demands."""

import posixpath
import re
from dataclasses import replace

import numpy as np

from service.errors import Invalid, SetCoverError, Unreadable, quote
from service.formats.checks import check_costs
from service.formats.source import Source
from service.formats.tables.cells.numbers import is_number, to_number
from service.formats.tables.grid import first_seen
from service.formats.tables.grid.splitting import split_text
from service.formats.text import to_utf8
from service.model.instance import Floats, Instance, Names, ids
from service.schemas.options import Options

USUAL_NAMES = {
    "PUNAME": r"pu\.(dat|csv|txt)",
    "SPECNAME": r"spec\.(dat|csv|txt)",
    "PUVSPRNAME": r"puvspr?2?\.(dat|csv|txt)",
}
BLOCKS = "BLOCKDEFNAME"
MATRIX_COLUMNS = ("species", "pu", "amount")
LOCKED_IN, LOCKED_OUT = 2, 3
UNSET = -1.0
UNUSED_TARGETS = ("targetocc", "target2", "sepnum")


class _File:
    """One of the tables. Its delimiter is whatever stands between the words of its header."""

    def __init__(self, path: str, source: Source, options: Options) -> None:
        assert source.archive
        self.name = posixpath.basename(path)
        try:
            text = to_utf8(source.archive[path](), options.encoding)[0]
            header = text.lstrip().partition(b"\n")[0]
            delimiter = next((chr(mark) for mark in b",\t;|:^*/\\" if mark in header), None)
            if delimiter is None:
                delimiter, text = "\t", re.sub(rb" +", b"\t", re.sub(rb"(?m)^ +", b"", text))
            grid = split_text(text, delimiter, source.settings)
        except SetCoverError as error:
            raise type(error)(f"In {self.name}: {error}") from None
        self.rows = np.flatnonzero(grid.cells.any(axis=1))
        if not len(self.rows):
            raise Unreadable(f"The Marxan file {self.name} is empty.")

        self._grid = grid
        self.headers = [grid.texts[code].lower() for code in grid.cells[self.rows[0]].tolist()]
        if not all(map(is_number, filter(None, self.headers))):
            self.rows = self.rows[1:]
        has_decimal_commas = delimiter in ";\t" and b"," in text and b"." not in text
        self._decimal = "comma" if has_decimal_commas else "point"

    def texts(self, column: str) -> list[str]:
        if column not in self.headers:
            return []
        return [self._grid.texts[code] for code in self._codes(column).tolist()]

    def numbers(self, column: str, default: float | None = None) -> Floats:
        if column not in self.headers:
            if default is None:
                raise Unreadable(f"The Marxan file {self.name} has no column `{column}` in its first line.")
            return np.full(len(self.rows), default)
        places, texts = first_seen(self._codes(column), self._grid.texts)
        values = np.array([to_number(text, self._decimal) if text else default for text in texts], np.float64)[places]
        lowest = UNSET if default == UNSET else 0
        if len(wrong := np.flatnonzero(~np.isfinite(values) | (values < lowest))):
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

    def _codes(self, column: str) -> np.ndarray:
        return self._grid.cells[self.rows, self.headers.index(column)]


def recognises(source: Source, _options: Options) -> bool:
    return len(source.archive or ()) > 1 and sum(map(bool, _paths(source).values())) > 1


def read(source: Source, options: Options) -> Instance:
    paths = _paths(source)
    if missing := [key for key, path in paths.items() if not path]:
        raise Unreadable(
            "A Marxan archive needs pu.dat, spec.dat and puvspr.dat, or all that input.dat names. "
            f"It lacks the file of {' and '.join(missing)}."
        )
    units, features, matrix = (_File(paths[key], source, options) for key in USUAL_NAMES)
    blocks = _File(paths[BLOCKS], source, options) if BLOCKS in paths else None
    source.findings.note("Read as Marxan: every target must be met. Boundaries and penalties (spf) are not used.")
    for file in filter(None, (features, blocks)):
        if unused := [column for column in UNUSED_TARGETS if (file.numbers(column, UNSET) > 0).any()]:
            source.findings.note(f"These columns of {file.name} are not used either: {', '.join(unused)}.")

    status = units.numbers("status", 0.0)
    if len(wrong := np.flatnonzero(~np.isin(status, range(4)))):
        raise units.fault(int(wrong[0]), "the status is not 0, 1, 2 or 3")
    instance = _amounts(units, features, matrix, source)
    demands = _targets(features, blocks, instance.given(), source)
    return replace(instance, demands=demands, required=ids(status == LOCKED_IN), forbidden=ids(status == LOCKED_OUT))


def _amounts(units: _File, features: _File, matrix: _File, source: Source) -> Instance:
    unit_ids, feature_ids = units.ids(), features.ids()
    unit_names = unit_ids.astype(np.int64).tolist()
    feature_names: Names = features.texts("name")
    if len(set(feature_names) - {""}) < len(feature_ids):
        feature_names = feature_ids.astype(np.int64).tolist()
    cost = units.numbers("cost", None if "cost" in units.headers else 1.0)
    check_costs(cost, unit_names)

    _name_by_position(matrix, source)
    sets = matrix.positions("pu", unit_ids, units.name)
    elements = matrix.positions("species", feature_ids, features.name)
    pairs = sets.astype(np.int64) * len(feature_ids) + elements
    last = len(pairs) - 1 - np.unique(pairs[::-1], return_index=True)[1]
    if len(last) < len(pairs):
        source.findings.note(f"Where {matrix.name} repeats a unit and a feature, the last row counts, as in Marxan.")
    amounts = matrix.numbers("amount")[last]
    return Instance.from_entries(sets[last], elements[last], cost, unit_names, feature_names, amounts)


def _name_by_position(matrix: _File, source: Source) -> None:
    """Marxan does not look at this file's header. One that has just its three words, in another order, is believed."""
    if set(MATRIX_COLUMNS) <= set(matrix.headers):
        if tuple(matrix.headers[:3]) != MATRIX_COLUMNS:
            source.findings.note(f"{matrix.name} was read by its header. Marxan itself takes species, pu, amount.")
        return
    if len(matrix.headers) < len(MATRIX_COLUMNS):
        raise Unreadable(f"The Marxan file {matrix.name} needs three columns: species, pu and amount.")
    matrix.headers = list(MATRIX_COLUMNS)


def _targets(features: _File, blocks: _File | None, totals: Floats, source: Source) -> Floats:
    """As in Marxan, a `prop` above 0 wins over `target`, and a target that is still unset comes from its block."""
    targets = _own_targets(features, totals)
    if blocks:
        types = features.numbers("type", UNSET)
        shares, fixed = _shares(blocks), blocks.numbers("target", UNSET)
        for kind, share, target in zip(blocks.numbers("type"), shares, fixed, strict=True):
            takes_it = (types == kind) & (targets < 0)
            if share > 0 or target > 0:
                targets[takes_it] = share * totals[takes_it] if share > 0 else target
    if len(targets) and (targets < 0).all():
        raise Invalid(f"No feature of {features.name} has a `target` or a `prop`, of its own or from {BLOCKS}.")
    if unset := int((targets < 0).sum()):
        source.findings.note(f"{unset:,} feature(s) of {features.name} have no target, so they need nothing.")
    return targets.clip(0)


def _own_targets(features: _File, totals: Floats) -> Floats:
    """A share is of the amount in all units, locked or not."""
    shares, targets = _shares(features), features.numbers("target", UNSET)
    of_totals = [float(f"{value:.12g}") for value in (shares * totals).tolist()]
    return np.where(shares > 0, of_totals, targets)


def _shares(file: _File) -> Floats:
    shares = file.numbers("prop", UNSET)
    if len(wrong := np.flatnonzero(shares > 1)):
        raise file.fault(int(wrong[0]), "the prop is above 1; 30% is 0.3")
    return shares


def _paths(source: Source) -> dict[str, str]:
    """By input.dat's keys; empty for a file that is missing. Of several, the one in INPUTDIR, or else the highest."""
    archive = source.archive or {}
    paths = sorted(archive, key=lambda path: (path.count("/"), path))
    parameters = _parameters(source, paths)
    folder = _last_part(parameters.get("INPUTDIR", "input")).casefold()
    in_folder = [path for path in paths if _last_part(posixpath.dirname(path)).casefold() == folder]

    patterns = dict(USUAL_NAMES)
    for key in parameters.keys() & {*USUAL_NAMES, BLOCKS}:
        patterns[key] = re.escape(_last_part(parameters[key]))
    if parameters.get(BLOCKS) == "NULL":
        del patterns[BLOCKS]
    candidates = in_folder if in_folder and "INPUTDIR" in parameters else [*in_folder, *paths]
    return {
        key: next(filter(re.compile(rf"(?i)(^|/){pattern}$").search, candidates), "")
        for key, pattern in patterns.items()
    }


def _parameters(source: Source, paths: list[str]) -> dict[str, str]:
    for path in paths:
        if source.archive and posixpath.basename(path).lower() == "input.dat":
            text = source.archive[path]().decode("utf-8-sig", "replace")
            return dict(re.findall(r"(?m)^[ \t]*([A-Z]+)[ \t]+(\S.*?)\s*$", text))
    return {}


def _last_part(path: str) -> str:
    return re.split(r"[\\/]", path.rstrip("\\/"))[-1]
