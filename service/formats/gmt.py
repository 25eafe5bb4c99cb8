"""Gene sets: on each line a name, a description and the genes, between tabs."""

import re

from service.errors import Invalid, Unreadable, choice, quote
from service.formats.checks import check_sizes
from service.formats.names import PADDING, from_sizes, split_all
from service.formats.source import SNIFFED_BYTES, Source
from service.formats.tables import words
from service.formats.tables.cells.marks import is_mark
from service.formats.tables.cells.numbers import is_number
from service.formats.tables.mapping import says_table
from service.model.instance import Instance
from service.schemas.options import Options

MOST_EMPTY_SHARE = 0.1  # Collections have a few sets without genes. A file with more is a table.

_SCORE = re.compile(r",[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)? *(?=\t|$)")  # As in GENE,1.0, which Enrichr writes.


def recognises(source: Source, options: Options) -> bool:
    """Tell gene sets from a table: they have no header, and links or else lines of different lengths."""
    head = source.head(options)
    lines = _whole_lines(head)
    rows = [_SCORE.sub("", line).rstrip().split("\t") for line in lines]
    rows_without_genes = sum(len(row) < 3 for row in rows)
    if says_table(options) or not rows or rows_without_genes > MOST_EMPTY_SHARE * len(rows):
        return False

    descriptions = {row[1] for row in rows if len(row) > 1}
    if all(text.startswith(("http://", "https://")) for text in descriptions):
        return True
    genes = {gene for row in rows[1:] for gene in row[2:]}
    if head.startswith(b'"') or _are_a_tables_cells(descriptions, genes):
        return False
    starts_with_data = not genes.isdisjoint(rows[0][2:]) or len(descriptions) == 1
    is_ragged = len({line.count("\t") for line in lines}) > 1
    return starts_with_data and is_ragged and not words.header_words(dict(enumerate(rows[0])))


def _whole_lines(head: bytes) -> list[str]:
    lines = [line for line in head.decode(errors="replace").split("\n") if line.strip()]
    is_cut_short = len(head) >= SNIFFED_BYTES and len(lines) > 1
    if is_cut_short:
        return lines[:-1]
    return lines


def _are_a_tables_cells(descriptions: set[str], genes: set[str]) -> bool:
    if not descriptions.isdisjoint(genes) or any(map(is_number, descriptions)):
        return True
    return "" in genes or any(map(is_mark, genes - {"T", "F"}))  # Those two are genes.


def read(source: Source, options: Options) -> Instance:
    text = source.text(options)
    check_sizes(source.settings, sets=text.strip().count(b"\n") // 2, subject="The file has lines for at least")
    genes = _genes_by_set(text)
    source.findings.note("Read as gene sets: the second column is a description, and was not used.")
    if not options.format:
        _doubt_the_descriptions(text, source)
    if all(_SCORE.search(listed) for listed in genes.values() if listed.strip()):
        source.findings.note("The score after each gene's comma was not used: every gene that is listed counts.")
        genes = {name: _SCORE.sub("", listed) for name, listed in genes.items()}
    return from_sizes(list(genes), *split_all(genes.values(), "\t", source.settings))


def _genes_by_set(text: bytes) -> dict[str, str]:
    """Return the part of each line that lists its genes, by the set's name."""
    genes: dict[str, str] = {}
    for number, line in enumerate(text.decode().split("\n"), 1):
        if not line.strip(PADDING):
            continue
        name, tab, rest = line.partition("\t")
        name = name.strip(PADDING)
        if not tab or not name:
            raise Unreadable(f"Line {number} must hold a name, a description and the genes, between tabs.")
        _description, _, listed = rest.partition("\t")
        if genes.setdefault(name, listed) != listed:
            raise Invalid(f"Set {quote(name)} stands twice, the second time at line {number}.")
    return genes


def _doubt_the_descriptions(text: bytes, source: Source) -> None:
    """Ask if the second column holds lone words. A description is a link, a phrase, the set's name or a constant."""
    rows = [line.split("\t") for line in text[:SNIFFED_BYTES].decode(errors="ignore").split("\n") if "\t" in line]
    descriptions = {row[1] for row in rows if row[1] != row[0]}
    if len(descriptions) > 1 and not any(re.search(r"[ /]", description) for description in descriptions):
        source.findings.doubt(
            "The second column was read as descriptions, but may hold elements.",
            [choice("It holds elements.", format="tsv", layout="spread", header=False)],
            choice("It holds descriptions.", format="gmt"),
        )
