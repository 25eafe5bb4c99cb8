"""A Marxan folder in a zip or tar: planning units are sets, and features are elements whose targets are demands."""

import posixpath
import re
from dataclasses import replace

import numpy as np

from service.errors import Invalid, Unreadable
from service.formats.checks import check_costs
from service.formats.marxan_table import UNSET, MarxanTable
from service.formats.source import Source
from service.model.instance import Floats, Instance, Names, ids
from service.schemas.options import Options

OPTIONS = frozenset({"decimal"})
USUAL_NAMES = {  # By the key that names the file in input.dat.
    "PUNAME": r"pu\.(dat|csv|txt)",
    "SPECNAME": r"spec\.(dat|csv|txt)",
    "PUVSPRNAME": r"puvspr?2?\.(dat|csv|txt)",
}
BLOCKS = "BLOCKDEFNAME"
MATRIX_COLUMNS = ("species", "pu", "amount")
LOCKED_IN = 2
LOCKED_OUT = 3
UNUSED_TARGETS = ("targetocc", "target2", "sepnum")


def recognises(source: Source, _options: Options) -> bool:
    if len(source.archive or ()) < 2:
        return False
    found = [path for path in _paths(source).values() if path]
    return len(found) > 1


def read(source: Source, options: Options) -> Instance:
    paths = _paths(source)
    missing = [key for key, path in paths.items() if not path]
    if missing:
        raise Unreadable(
            "A Marxan archive needs pu.dat, spec.dat and puvspr.dat, or all that input.dat names. "
            f"It lacks the file of {' and '.join(missing)}."
        )
    units, features, matrix = (MarxanTable(paths[key], source, options) for key in USUAL_NAMES)
    blocks = None
    if BLOCKS in paths:
        blocks = MarxanTable(paths[BLOCKS], source, options)
    source.findings.note("Read as Marxan: every target must be met. Boundaries and penalties (spf) are not used.")
    for file in filter(None, (features, blocks)):
        unused = [column for column in UNUSED_TARGETS if (file.numbers(column, UNSET) > 0).any()]
        if unused:
            source.findings.note(f"These columns of {file.name} are not used either: {', '.join(unused)}.")

    status = units.numbers("status", 0.0)
    wrong = np.flatnonzero(~np.isin(status, range(4)))
    if len(wrong):
        raise units.fault(int(wrong[0]), "the status is not 0, 1, 2 or 3")
    instance = _amounts(units, features, matrix, source)
    demands = _targets(features, blocks, instance.given(), source)
    return replace(instance, demands=demands, required=ids(status == LOCKED_IN), forbidden=ids(status == LOCKED_OUT))


def _amounts(units: MarxanTable, features: MarxanTable, matrix: MarxanTable, source: Source) -> Instance:
    unit_ids = units.ids()
    units.check_width()
    feature_ids = features.ids()
    unit_names = unit_ids.astype(np.int64).tolist()
    feature_names: Names = features.texts("name")
    if len(set(feature_names) - {""}) < len(feature_ids):
        feature_names = feature_ids.astype(np.int64).tolist()
    if "cost" in units.headers:
        cost = units.numbers("cost")
    else:
        source.findings.note(f"{units.name} has no column `cost`, so each unit costs 1, as in Marxan.")
        cost = np.ones(len(unit_ids))
    check_costs(cost, unit_names)

    _name_by_position(matrix, source)
    if not len(matrix.rows):  # Targets that are shares would all be 0.
        raise Invalid(f"The Marxan file {matrix.name} has no row under its header.")
    sets = matrix.positions("pu", unit_ids, units.name)
    elements = matrix.positions("species", feature_ids, features.name)
    pairs = sets.astype(np.int64) * len(feature_ids) + elements
    _, from_the_end = np.unique(pairs[::-1], return_index=True)
    last = len(pairs) - 1 - from_the_end
    if len(last) < len(pairs):
        source.findings.note(f"Where {matrix.name} repeats a unit and a feature, the last row counts, as in Marxan.")
    amounts = matrix.numbers("amount")[last]
    return Instance.from_entries(sets[last], elements[last], cost, unit_names, feature_names, amounts)


def _name_by_position(matrix: MarxanTable, source: Source) -> None:
    """Name the columns by position, as Marxan does. A header with just their three names, in any order, is kept."""
    if set(MATRIX_COLUMNS) <= set(matrix.headers):
        if tuple(matrix.headers[:3]) != MATRIX_COLUMNS:
            source.findings.note(f"{matrix.name} was read by its header. Marxan itself takes species, pu, amount.")
        return
    if len(matrix.headers) < len(MATRIX_COLUMNS):
        raise Unreadable(f"The Marxan file {matrix.name} needs three columns: species, pu and amount.")
    matrix.headers = list(MATRIX_COLUMNS)


def _targets(features: MarxanTable, blocks: MarxanTable | None, totals: Floats, source: Source) -> Floats:
    """Return each feature's target. As in Marxan, one that the feature does not set comes from its block."""
    targets = _own_targets(features, totals)
    if blocks:
        types = features.numbers("type", UNSET)
        shares = _shares(blocks)
        fixed = blocks.numbers("target", UNSET)
        for kind, share, target in zip(blocks.numbers("type"), shares, fixed, strict=True):
            takes_it = (types == kind) & (targets < 0)
            if share > 0:
                targets[takes_it] = share * totals[takes_it]
            elif target > 0:
                targets[takes_it] = target
    if len(targets) and (targets < 0).all():
        raise Invalid(f"No feature of {features.name} has a `target` or a `prop`, of its own or from {BLOCKS}.")
    unset = int((targets < 0).sum())
    if unset:
        source.findings.note(f"{unset:,} feature(s) of {features.name} have no target, so they need nothing.")
    return targets.clip(0)


def _own_targets(features: MarxanTable, totals: Floats) -> Floats:
    """Return the features' own targets. A `prop` above 0 wins, and is a share of all units, locked or not."""
    shares = _shares(features)
    targets = features.numbers("target", UNSET)
    # Rounded, so that 0.1 of 30 is 3 and no more.
    of_totals = [float(f"{value:.12g}") for value in (shares * totals).tolist()]
    return np.where(shares > 0, of_totals, targets)


def _shares(file: MarxanTable) -> Floats:
    shares = file.numbers("prop", UNSET)
    wrong = np.flatnonzero(shares > 1)
    if len(wrong):
        raise file.fault(int(wrong[0]), "the prop is above 1; 30% is 0.3")
    return shares


def _paths(source: Source) -> dict[str, str]:
    """Return each file's path by its key, or "". Of several, the one in INPUTDIR is taken, or else the highest."""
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
    if in_folder and "INPUTDIR" in parameters:
        candidates = in_folder
    else:
        candidates = [*in_folder, *paths]
    return {key: _first_named(pattern, candidates) for key, pattern in patterns.items()}


def _first_named(pattern: str, paths: list[str]) -> str:
    for path in paths:
        if re.search(rf"(?i)(^|/){pattern}$", path):
            return path
    return ""


def _parameters(source: Source, paths: list[str]) -> dict[str, str]:
    for path in paths:
        if source.archive and posixpath.basename(path).lower() == "input.dat":
            text = source.archive[path]().decode("utf-8-sig", "replace")
            return dict(re.findall(r"(?m)^[ \t]*([A-Z]+)[ \t]+(\S.*?)\s*$", text))
    return {}


def _last_part(path: str) -> str:
    return re.split(r"[\\/]", path.rstrip("\\/"))[-1]
