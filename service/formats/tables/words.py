"""What headers and marks mean."""

import re

COST_WORDS = frozenset(
    "cost costs price prices weight weights fee expense duration seconds minutes hours runtime time kosten preis "
    "gewicht coût cout prix poids costo coste precio peso prezzo custo preço prijs kostnad pris koszt cena".split()
)
REMARK_WORDS = frozenset("remark remarks note notes comment comments description bemerkung kommentar".split())
TOTAL_WORDS = frozenset(["total", "totals", "grand total", "sum", "summe", "gesamt"])
YES = frozenset("1 1.0 1,0 1.00 1,00 x yes y true t ✓ ✔ × ja wahr oui vrai sí si verdadero".split())
NO = frozenset("0 0.0 0,0 0.00 0,00 - – no n false f nein falsch non faux falso".split())

_PLAIN_COST = re.compile(r"costs?\s*([(\[].*|[$€£]|_?(eur|usd))?")
_ROLE = re.compile(r"#?\s*(?:sub)?(set|element)s?(?:[\s_-]*(?:id|name|no|number)s?)?")


def role(header: str) -> str | None:
    """`set` or `element`, where a header says so in just those words."""
    match = _ROLE.fullmatch(header.casefold())
    return match[1] if match else None


def has_header_word(row: dict[int, str]) -> bool:
    return any(role(text) or text.casefold() in COST_WORDS for text in row.values())


def names_cost(header: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:100])
    return not COST_WORDS.isdisjoint(re.findall(r"[^\W\d_]+", spaced.casefold()))


def is_plain_cost(header: str) -> bool:
    return bool(_PLAIN_COST.fullmatch(header.casefold()))


def is_plural(header: str) -> bool:
    return header.casefold().endswith("s") and not header.casefold().endswith(("ss", "us"))


def is_mark(text: str) -> bool:
    return (folded := text.casefold()) in YES or folded in NO
