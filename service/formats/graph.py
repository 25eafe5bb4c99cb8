"""Graphs: PACE's .gr, DIMACS, or a list of edges. Vertices are the sets; `problem` says what they must cover."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, Unreadable, choice, quote
from service.formats.checks import check_costs, check_sizes
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.grid import first_seen
from service.formats.tables.grid.delimited import delimited_grid
from service.formats.text import with_plain_spaces
from service.model.instance import Floats, Instance, Names
from service.schemas.options import Options

OPTIONS = frozenset({"problem", "header", "delimiter"})
PROBLEMS = [
    choice("Find vertices so that every vertex is chosen or next to a chosen one.", problem="dominating-set"),
    choice("Find vertices so that every edge has a chosen end.", problem="vertex-cover"),
]
IMPLIED = {b"ds": "dominating-set", b"vc": "vertex-cover"}

_HEADER = re.compile(rb"(\s*(?:c(?:[ \t][^\n]*)?\n\s*)*+)p[ \t]+([a-z]+)(?=[ \t]+\d+[ \t]+\d)", re.IGNORECASE)
_COMMENT = re.compile(rb"^[ \t]*c[^\n]*", re.MULTILINE | re.IGNORECASE)
_WEIGHT = re.compile(rb"^[ \t]*n[ \t]+(\d{1,10})[ \t]+(-?\d{1,100}(?:\.\d*)?)[ \t]*$", re.MULTILINE)


class Graph(NamedTuple):
    ends: NDArray[Any]  # A row for each edge.
    names: Names
    cost: Floats
    problem: str | None = None


def recognises(source: Source, options: Options) -> bool:
    return options.problem in IMPLIED.values() or bool(_HEADER.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    graph = _numbered(source, options) if _HEADER.match(source.head(options)) else _edge_list(source, options)
    if (problem := options.problem or graph.problem) not in IMPLIED.values():
        advice = "Say with `problem` what to find: dominating-set or vertex-cover."
        raise Invalid("The file is a graph.", PROBLEMS, advice)
    (one, other), names = graph.ends.T, graph.names
    if problem == "dominating-set":
        check_sizes(source.settings, elements=len(names), entries=len(one) + len(names))
        own = np.arange(len(names))
        source.findings.note("Read as a graph: a vertex covers itself and its neighbours.")
        return Instance.from_entries(
            np.concatenate([one, other, own]), np.concatenate([other, one, own]), graph.cost, names, names
        )
    first = np.sort(
        np.unique(np.minimum(one, other).astype(np.int64) << 32 | np.maximum(one, other), return_index=True)[1]
    )
    check_sizes(source.settings, elements=len(first), entries=len(first))
    edges = [f"{names[u]}-{names[v]}" for u, v in graph.ends[first].tolist()]
    if len(set(edges)) < len(edges):  # The names hold hyphens themselves.
        edges = [f"{names[u]!r}-{names[v]!r}" for u, v in graph.ends[first].tolist()]
    source.findings.note("Read as a graph: a vertex covers its edges.")
    return Instance.from_entries(graph.ends[first].ravel(), np.arange(len(first)).repeat(2), graph.cost, names, edges)


def _numbered(source: Source, options: Options) -> Graph:
    """`p KIND vertices edges`, then a line for each edge. DIMACS starts it with `e`, and a vertex's cost with `n`."""
    text = with_plain_spaces(source.text(options))
    header = _HEADER.match(text)
    assert header
    if (kind := header[2].lower()) in (b"sp", b"max", b"min", b"asn", b"hs"):
        raise Unreadable(f"The file is `p {kind.decode()}`, which is no undirected graph. Send a list of its edges.")
    body = _COMMENT.sub(b"", header[1] + text[header.end() :])
    tokens = Tokens(re.sub(rb"(?m)^[ \t]*e(?=[ \t])", b"", _WEIGHT.sub(b"", body)), source.settings)
    vertices, edges = tokens.header("sets", "entries")
    lines = tokens.lines(2, len(tokens))
    whole = len(lines) - len(lines) % 2
    odd = np.flatnonzero(
        (lines[0:whole:2] != lines[1:whole:2]) | (lines[1:whole:2] == np.append(lines[2::2], -1)[: whole // 2])
    )
    if len(odd) or whole < len(lines):
        raise tokens.fault(2 + 2 * int(odd[0]) if len(odd) else len(tokens), "an edge has other than two ends")
    # Some DIMACS files count each edge in both directions, and list it once.
    if whole // 2 < edges and not (whole == edges and kind in (b"edge", b"edges", b"col")):
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {whole // 2:,} of {edges:,} edges")
    tokens.check_end(2 + 2 * edges, f"the last edge, number {edges}")
    names, cost = range(1, vertices + 1), np.ones(vertices)
    for vertex, weight in _WEIGHT.findall(body):
        if int(vertex) not in names:
            raise Unreadable(f"A weight is given for vertex {int(vertex)}, but vertices are numbered 1 to {vertices}.")
        cost[int(vertex) - 1] = float(weight)
    check_costs(cost, names)
    ends = tokens.positions(np.arange(len(tokens)) >= 2, "vertex number", vertices).reshape(-1, 2)
    return Graph(ends, names, cost, IMPLIED.get(kind))


def _edge_list(source: Source, options: Options) -> Graph:
    """Two names on each line; what follows them is not used. Lines that start with # or % are comments."""
    text = re.sub(rb"(?m)^[ \t]*[#%].*$|[ \t]+\{.*\}[ \t]*$", b"", source.text(options))
    if not options.delimiter and not re.search(rb"[,;\t|]", text[:10_000]):
        text = re.sub(rb" +", b"\t", re.sub(rb"(?m)^ +", b"", text))
    grid = delimited_grid(text, options, source)
    rows, columns = np.flatnonzero(grid.cells.any(axis=1)), np.flatnonzero(grid.cells.any(axis=0))
    rows = rows[np.argmax(np.count_nonzero(grid.cells[rows[:20]], axis=1) > 1) :]  # Under any title.
    if len(columns) > 2 and not grid.cells[rows[0], columns[0]]:  # The index of pandas or R.
        columns = columns[1:]
    if len(columns) < 2:
        raise Unreadable("A list of edges has two names on each line.")
    cells = grid.cells[rows][:, columns[:2]]
    if _has_header(cells, grid.texts, source, options):
        rows, cells = rows[1:], cells[1:]
    if not cells.all():
        raise Invalid(f"The edge at row {rows[cells.all(axis=1).argmin()] + 1} has only one end.")
    if len(columns) > 2:
        source.findings.note("The first two columns hold the edges; the others were not used.")
    ends, texts = first_seen(cells.ravel(), grid.texts)
    numbered = all(re.fullmatch(r"0|[1-9][0-9]{0,14}", name) for name in texts)
    return Graph(ends.reshape(-1, 2), [int(name) for name in texts] if numbered else list(texts), np.ones(len(texts)))


def _has_header(cells: NDArray[np.int32], texts: list[str], source: Source, options: Options) -> bool:
    first = [texts[code] for code in cells[0].tolist()]
    if options.header is not None:
        return options.header
    if len(cells) < 2 or np.isin(cells[0], cells[1:]).any():
        return False
    among_numbers = not any(map(str.isdigit, first)) and all(
        texts[code].isdigit() for code in cells[1:50].ravel().tolist()
    )
    if among_numbers or words.are_ends_of_edges(first):
        return True
    if not any(map(str.isdigit, first)):
        others, taken = [choice("It is a header.", header=True)], choice("It is an edge.", header=False)
        source.findings.doubt(f"The first row, {quote(first)}, may be an edge or a header.", others, taken)
    return False
