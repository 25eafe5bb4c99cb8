"""What headers and labels mean."""

import re

LONGEST_LABEL = 100  # Letters that are matched. The patterns would be slow on a very long cell.
MOST_HEADERS = 50  # Of a row, that are searched for known words.


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


COST = _words(
    "cost costs price prices weight weights fee expense duration seconds minutes hours runtime time kosten preis "
    "gewicht coût cout prix poids costo coste precio peso prezzo custo preço prijs kostnad pris koszt cena"
)
# These name a cost only where the cells are plainly no marks.
LIKELY_COST = _words(
    "wage wages salary pay rate rent charge charges fees expenses spend outlay capex opex budget quote tariff effort "
    "investment elapsed secs sec mins ms eur usd gbp chf euro euros dollars dauer miete lohn tarif durée duración "
    "цена стоимость 价格 成本 费用 価格 費用"
)
DISTANCE = _words("distance dist km miles metres meters minutes mins time travel duration seconds entfernung")
COUNT = _words("count counts n freq frequency hits times value values occurrences len length size number total")
MEMBERSHIP = _words("covers covered cover coverage member present has hit reaches reached value freq flag in included")
WEIGHT = _words("weight weights importance gewicht")
PEOPLE = _words("population pop people inhabitants residents einwohner")
DEMAND = _words("demand demands target targets need needed bedarf")
ATTRIBUTE = COST | LIKELY_COST | DEMAND | PEOPLE  # What a row may say of the columns of a matrix.
GROUP = _words("group groups gruppe")
REMARK = _words("remark remarks note notes comment comments description bemerkung kommentar")
SET = _words(
    "set subset site supplier vendor seller shop store test testcase station depot facility crew shift sensor probe "
    "person employee candidate warehouse provider course unit lieferant standort"
)
ELEMENT = _words(
    "element requirement district part item skill town zone customer product line feature species task trip "
    "area village neighbourhood neighborhood mutant topic teil bezirk"
)
TOTAL = _words(
    "total totals grand_total subtotal sub-total sum summe gesamt gesamtergebnis insgesamt zwischensumme totale "
    "total_général somme suma totaal итого всего 合计 总计 合計 σ"
)
WEAK_TOTAL = _words("all count average avg mean overall margin")
ABOUT = _words(
    "source sources note notes generated exported created updated last_updated prepared_by author date version printed "
    "page project title report confidential copyright stand quelle as_of prepared checked_by approved_by legend key"
)
MISSING = _words("na n/a #n/a nan null none <na> nat - – — (none) (blank) (empty)")
LOCKS = {"locked_in": "required", "locked in": "required", "locked_out": "forbidden", "locked out": "forbidden"}

_ANY_TOTAL = re.compile("|".join(map(re.escape, TOTAL)))
_PLAIN_COST = re.compile(r"costs?\s*([(\[].*|[$€£]|_?(eur|usd))?")
_ROLE = re.compile(r"#?\s*(?:sub)?(set|element)s?(?:[\s_-]*(?:id|name|no|number)s?)?")
_INDEX = re.compile(r"|index|unnamed: 0(\.\d)?|#|level_0|\.\.\.1")
_RUNNING = re.compile(r"(row|line|s|sr|sl|serial|lfd|item)?[ ./_]*(no|nr|n|n°|№|num|number|id|pos)?\.?|x")
_EDGE_ENDS = re.compile(r"source target|from to|src dst|src dest|u v|(node|vertex|v|id)[ _]?(1|a) \1[ _]?(2|b)")
_COORDINATES = {
    "lat": re.compile(r"(.*[ _.])?(lat|latitude|breite|breitengrad)([ _]?(\(.*\)|deg|dd))?"),
    "lon": re.compile(r"(.*[ _.])?(lon|lng|long|longitude|länge|längengrad)([ _]?(\(.*\)|deg|dd))?"),
    "x": re.compile(r"x([ _]?(coord|coordinate|km|m|\(.*\)))?|easting|xloc"),
    "y": re.compile(r"y([ _]?(coord|coordinate|km|m|\(.*\)))?|northing|yloc"),
}


def role(header: str) -> str | None:
    """Return `set` or `element`, where a header says so in just those words."""
    match = _ROLE.fullmatch(header.casefold())
    if match:
        return match[1]
    return None


def says(header: str, words: frozenset[str]) -> bool:
    """Whether one of the header's words is among these."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:LONGEST_LABEL])
    return not words.isdisjoint(re.findall(r"[^\W\d_]+", spaced.casefold()))


def is_one_of(label: str, words: frozenset[str]) -> bool:
    """Whether it is just such a word, with at most a colon or a unit in brackets."""
    return re.sub(r"\s*(\(.*\)|\[.*\])?\s*:?$", "", label[:LONGEST_LABEL].casefold()) in words


def names_kind(header: str, words: frozenset[str]) -> bool:
    """Whether the header names such a thing, as "Suppliers" and "test_id" do."""
    stem = re.sub(r"[\s_-]*(id|name|no|number)?s?$", "", header[:LONGEST_LABEL].casefold())
    return stem in words or header.casefold() in words


def has_header_word(texts: list[str]) -> bool:
    return any(role(text) or text.casefold() in COST for text in texts)


def header_words(row: dict[int, str]) -> int:
    """Count the cells that are words which head columns."""
    kinds = SET | ELEMENT
    return sum(
        bool(role(text)) or names_kind(text, kinds) or is_one_of(text, COST)
        for text in list(row.values())[:MOST_HEADERS]
    )


def is_about(label: str) -> bool:
    """Whether it opens a remark on the table, as "Source:" does."""
    return (
        label.endswith((":", "："))
        or is_one_of(label, ABOUT)
        or bool(re.match(r"(?i)(\w+ (by|on|at)|\w+:)\s|[*©]\s*\w", label))
    )


def is_total(label: str) -> bool:
    """Whether it is a word for a total, also in "North Total" and "Total cost"."""
    if not _ANY_TOTAL.search(label[:LONGEST_LABEL].casefold()):  # Much faster, and a wide table has many headers.
        return False
    words = label[:LONGEST_LABEL].casefold().rstrip(":").split()
    return is_one_of(label, TOTAL) or (len(words) > 1 and not TOTAL.isdisjoint((words[0], words[-1])))


def is_subtotal(label: str, name: str) -> bool:
    """Whether it is like Excel's "North Count" under the rows of North."""
    return label.startswith(f"{name} ") and label.removeprefix(f"{name} ").casefold() in WEAK_TOTAL


def is_timestamp(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T,]+\d{1,2}:\d\d[\w:. +-]{0,25}", text))


def is_plain_cost(header: str) -> bool:
    return bool(_PLAIN_COST.fullmatch(header.casefold()))


def is_index(header: str) -> bool:
    return bool(_INDEX.fullmatch(header.casefold()))


def is_running_number(header: str) -> bool:
    return bool(_RUNNING.fullmatch(header.casefold()))


def is_plural(header: str) -> bool:
    return header.casefold().endswith("s") and not header.casefold().endswith(("ss", "us"))


def are_ends_of_edges(headers: list[str]) -> bool:
    return bool(_EDGE_ENDS.fullmatch(" ".join(headers).casefold()))


def coordinate(header: str) -> str | None:
    return next(
        (name for name, pattern in _COORDINATES.items() if pattern.fullmatch(header[:LONGEST_LABEL].casefold())), None
    )


def coordinate_columns(headers: dict[int, str]) -> dict[str, int]:
    """Find the first longitude and latitude, or else x and y, or nothing."""
    first = {coordinate(header): column for column, header in reversed(headers.items())}
    for across, up in (("lon", "lat"), ("x", "y")):
        if across in first and up in first:
            return {across: first[across], up: first[up]}
    return {}
