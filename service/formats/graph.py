"""Graphs: PACE's .gr, DIMACS, or a list of edges. Vertices are the sets; `problem` says what they must cover."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.errors import Invalid, Unreadable, choice, quote
from service.formats.checks import check_costs, check_sizes
from service.formats.numbered.element_lines import COMMENT
from service.formats.numbered.tokens import Tokens
from service.formats.source import Source
from service.formats.tables import words
from service.formats.tables.grid import first_seen
from service.formats.tables.grid.delimited import delimited_grid
from service.formats.tables.grid.error_cells import ERROR_TEXT
from service.formats.text import with_plain_spaces
from service.model.instance import Floats, Instance, Names
from service.schemas.options import Options

OPTIONS = frozenset({"problem", "header", "delimiter"})
PROBLEMS = [
    choice("Find vertices so that every vertex is chosen or next to a chosen one.", problem="dominating-set"),
    choice("Find vertices so that every edge has a chosen end.", problem="vertex-cover"),
]
IMPLIED = {b"ds": "dominating-set", b"vc": "vertex-cover"}  # By the kind in the header.
NO_UNDIRECTED_GRAPHS = (b"sp", b"max", b"min", b"asn", b"hs")
MAY_COUNT_TWICE = (b"edge", b"edges", b"col")  # Some such files count each edge in both directions, and list it once.
# The start of a list is enough to tell its delimiter, its title and its header.
SAMPLE_BYTES = 10_000
SAMPLE_ROWS = 50

_HEADER = re.compile(rb"(\s*(?:c(?:[ \t][^\n]*)?\n\s*)*+)p[ \t]+([a-z]+)(?=[ \t]+\d+[ \t]+\d)", re.IGNORECASE)
_WEIGHT = re.compile(rb"^[ \t]*n[ \t]+(\d{1,10})[ \t]+(-?\d{1,100}(?:\.\d*)?)[ \t]*$", re.MULTILINE)
_EDGE_MARK = re.compile(rb"^[ \t]*e(?=[ \t])", re.MULTILINE)
_ATTRIBUTES = re.compile(rb"[ \t]+\{.*\}[ \t]*$", re.MULTILINE)  # As NetworkX writes them.
_ANY_COMMENT = re.compile(rb"^[ \t]*[#%].*$", re.MULTILINE)
_SPACED_COMMENT = re.compile(rb"^[ \t]*(%|#(?![^\s#])).*$", re.MULTILINE)
_HASHTAG_AS_END = re.compile(rb"^[ \t]*(?!%|#\s)[^\s,;|]+[ \t,;|]+#[^\s#]+[ \t]*($|[,;|\t])", re.MULTILINE)
_ERROR_AS_END = re.compile(rf"^[ \t]*([^\s,;|#%]+[ \t,;|]+)?({ERROR_TEXT.pattern})(?![^\s,;|])".encode(), re.MULTILINE)
_WHOLE_NUMBER = re.compile(r"(0|[1-9][0-9]{0,14})(\.0)?")  # pandas writes 7.0 in a column that once had a gap.


class Graph(NamedTuple):
    ends: NDArray[Any]  # A row for each edge.
    names: Names
    cost: Floats
    problem: str | None = None


def recognises(source: Source, options: Options) -> bool:
    return options.problem in IMPLIED.values() or bool(_HEADER.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    if _HEADER.match(source.head(options)):
        graph = _numbered(source, options)
    else:
        graph = _edge_list(source, options)
    problem = options.problem or graph.problem
    if problem == "dominating-set":
        return _dominating_set(graph, source)
    if problem == "vertex-cover":
        return _vertex_cover(graph, source)
    raise Invalid("The file is a graph.", PROBLEMS, "Say with `problem` what to find: dominating-set or vertex-cover.")


def _dominating_set(graph: Graph, source: Source) -> Instance:
    one, other = graph.ends.T
    vertices = np.arange(len(graph.names))
    check_sizes(source.settings, elements=len(vertices), entries=len(one) + len(vertices))
    source.findings.note("Read as a graph: a vertex covers itself and its neighbours.")
    sets = np.concatenate([one, other, vertices])
    elements = np.concatenate([other, one, vertices])
    return Instance.from_entries(sets, elements, graph.cost, graph.names, graph.names)


def _vertex_cover(graph: Graph, source: Source) -> Instance:
    one, other = graph.ends.T
    keys = np.minimum(one, other).astype(np.int64) << 32 | np.maximum(one, other)
    _, first_listings = np.unique(keys, return_index=True)
    ends = graph.ends[np.sort(first_listings)]
    check_sizes(source.settings, elements=len(ends), entries=len(ends))
    names = graph.names
    edges = [f"{names[u]}-{names[v]}" for u, v in ends.tolist()]
    if len(set(edges)) < len(edges):  # The names hold hyphens themselves.
        edges = [f"{names[u]!r}-{names[v]!r}" for u, v in ends.tolist()]
    source.findings.note("Read as a graph: a vertex covers its edges.")
    return Instance.from_entries(ends.ravel(), np.arange(len(ends)).repeat(2), graph.cost, names, edges)


def _numbered(source: Source, options: Options) -> Graph:
    """Read `p KIND vertices edges`, then a line for each edge. DIMACS starts it with `e`, and a cost with `n`."""
    text = with_plain_spaces(source.text(options))
    header = _HEADER.match(text)
    assert header
    kind = header[2].lower()
    if kind in NO_UNDIRECTED_GRAPHS:
        raise Unreadable(f"The file is `p {kind.decode()}`, which is no undirected graph. Send a list of its edges.")
    body = COMMENT.sub(b"", header[1] + text[header.end() :])
    tokens = Tokens(_EDGE_MARK.sub(b"", _WEIGHT.sub(b"", body)), source.settings)
    vertices, edges = tokens.header("sets", "entries")
    _check_two_ends(tokens)
    listed = len(tokens) // 2 - 1
    if listed < edges and not (2 * listed == edges and kind in MAY_COUNT_TWICE):
        raise tokens.fault(len(tokens), f"the file is cut short: it ends after {listed:,} of {edges:,} edges")
    tokens.check_end(2 + 2 * edges, f"the last edge, number {edges}")
    names = range(1, vertices + 1)
    cost = _vertex_costs(body, names)
    ends = tokens.positions(np.arange(len(tokens)) >= 2, "vertex number", vertices).reshape(-1, 2)
    return Graph(ends, names, cost, IMPLIED.get(kind))


def _check_two_ends(tokens: Tokens) -> None:
    """Check that each line after the header has two numbers."""
    lines = tokens.lines(2, len(tokens))
    pairs = len(lines) // 2
    of_first_ends = lines[0::2][:pairs]
    of_second_ends = lines[1::2]
    of_next_numbers = np.append(lines[2::2], -1)[:pairs]
    wrong = np.flatnonzero((of_first_ends != of_second_ends) | (of_second_ends == of_next_numbers))
    if len(wrong) or len(lines) % 2:
        if len(wrong):
            edge = int(wrong[0])
        else:
            edge = pairs
        raise tokens.fault(2 + 2 * edge, "an edge has other than two ends")


def _vertex_costs(body: bytes, names: range) -> Floats:
    cost = np.ones(len(names))
    for digits, weight in _WEIGHT.findall(body):
        vertex = int(digits)
        if vertex not in names:
            raise Unreadable(f"A weight is given for vertex {vertex}, but vertices are numbered 1 to {len(names)}.")
        cost[vertex - 1] = float(weight)
    check_costs(cost, names)
    return cost


def _edge_list(source: Source, options: Options) -> Graph:
    """Read two names from each line. What follows them is not used."""
    text = _ATTRIBUTES.sub(b"", _without_comments(source.text(options)))
    if not options.delimiter and not re.search(rb"[,;\t|]", text[:SAMPLE_BYTES]):
        text = re.sub(rb" +", b"\t", re.sub(rb"(?m)^ +", b"", text))
    grid = delimited_grid(text, options, source)
    rows = np.flatnonzero(grid.cells.any(axis=1))
    columns = np.flatnonzero(grid.cells.any(axis=0))
    if len(columns) < 2:
        raise Unreadable("A list of edges has two names on each line.")
    has_several_cells = np.count_nonzero(grid.cells[rows[:SAMPLE_ROWS]], axis=1) > 1
    rows = rows[np.argmax(has_several_cells) :]  # Under any title.
    if len(columns) > 2 and not grid.cells[rows[0], columns[0]]:  # The index of pandas or R.
        columns = columns[1:]

    cells = grid.cells[rows][:, columns[:2]]
    if _has_header(cells, grid.texts, source, options):
        rows = rows[1:]
        cells = cells[1:]
    if not len(rows):
        raise Invalid("The list has a header and no edge.", mend_with=["header"])
    if not cells.all():
        raise Invalid(f"The edge at row {rows[cells.all(axis=1).argmin()] + 1} has only one end.")
    if len(columns) > 2:
        source.findings.note("The first two columns hold the edges; the others were not used.")
    ends, names = _numbers_as_names(*first_seen(cells.ravel(), grid.texts))
    return Graph(ends.reshape(-1, 2), names, np.ones(len(names)))


def _without_comments(text: bytes) -> bytes:
    """Empty the lines that start with # or %. Where edges end in names such as #python, a comment's # needs a space."""
    if b"#" not in text:
        return _ANY_COMMENT.sub(b"", text)
    error = _ERROR_AS_END.search(text)
    if error:
        line = 1 + text.count(b"\n", 0, error.start())
        raise Invalid(f"The edge at row {line} holds {error[2].decode()}, which is a spreadsheet's error.")
    if _HASHTAG_AS_END.search(text):
        comment = _SPACED_COMMENT
    else:
        comment = _ANY_COMMENT
    return comment.sub(b"", text)


def _numbers_as_names(ends: NDArray[Any], texts: list[str]) -> tuple[NDArray[Any], Names]:
    """Turn the names into integers if all are whole numbers. 7 and 7.0 are then one vertex."""
    if not all(map(_WHOLE_NUMBER.fullmatch, texts)):
        return ends, list(texts)
    positions: dict[int, int] = {}
    renumbered = [positions.setdefault(int(text.removesuffix(".0")), len(positions)) for text in texts]
    return np.array(renumbered, ends.dtype)[ends], list(positions)


def _has_header(cells: NDArray[np.int32], texts: list[str], source: Source, options: Options) -> bool:
    if options.header is not None:
        return options.header
    if np.isin(cells[0], cells[1:]).any():
        return False
    first = [texts[code] for code in cells[0].tolist()]
    if words.are_ends_of_edges(first):
        return True
    if len(cells) < 2 or any(map(_is_numeral, first)):
        return False
    if all(_is_numeral(texts[code]) for code in cells[1:SAMPLE_ROWS].ravel().tolist()):
        return True
    source.findings.doubt(
        f"The first row, {quote(first)}, may be an edge or a header.",
        [choice("It is a header.", header=True)],
        choice("It is an edge.", header=False),
    )
    return False


def _is_numeral(text: str) -> bool:
    return text.removesuffix(".0").isdigit()
