"""Cells that say yes or no."""

from collections.abc import Collection

from service.errors import choice, listing, quote
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.cells.numbers import is_number
from service.schemas.problem import Choice

TICKS = frozenset("✓ ✔ ✅ ☑ 🗸 √ ● • ■ ◼ ⬤ ★ * + 👍 ü".split())  # In Wingdings, ü is a tick and û a cross.
YES = TICKS | frozenset(
    "1 1.0 1,0 1.00 1,00 yes y true t ok covered ja j wahr oui vrai sí si sim verdadero да 是".split()
)
NO = words.MISSING | frozenset(
    "0 0.0 0,0 0.00 0,00 no n false f nein falsch non faux falso não нет 否 ☐ □ · 👎".split()
)
# Alone they mean yes; beside a mark that ranks before them, no.
CIRCLES = frozenset("○ ◯ 〇 ⭕".split())
CROSSES = frozenset("x × ✗ ✘ ✕ ✖ ❌ ❎ ☒ û".split())


def spelling(text: str) -> str:
    return text.casefold().rstrip("\ufe0f\ufe0e")  # Those two choose an emoji's look.


def is_mark(text: str) -> bool:
    return len(text) < 12 and ((mark := spelling(text)) in YES or mark in NO or mark in CROSSES or mark in CIRCLES)


def meaning_yes(texts: Collection[str], has_gaps: bool, given: list[str], findings: Findings) -> set[str]:
    """Which of the marks that stand together mean yes."""
    if given == ["*"]:
        return set(texts)
    if given:
        return _among(texts, set(map(spelling, given)))
    circles, crosses = _among(texts, CIRCLES), _among(texts, CROSSES)
    first = _among(texts, YES) or circles or crosses
    second = (circles | crosses) - first
    if not second:
        return first

    has_no = bool(_among(texts, NO))
    # With another way to say no, an x may be a second way to say yes.
    also_yes = _among(second, {"x", "×"}) if has_no or has_gaps else set()
    is_clear = bool(_among(first, TICKS | CIRCLES)) and not also_yes and not has_no
    if not is_clear:
        as_no, as_yes = yes_choice(first), yes_choice(first | second)
        other, taken = (as_no, as_yes) if also_yes else (as_yes, as_no)
        findings.doubt(f"{listing(sorted(second))} beside {listing(sorted(first))} may mean yes or no.", [other], taken)
    findings.note(f"Beside {quote(min(first))}, {listing(sorted(second))} was read as {'yes' if also_yes else 'no'}.")
    return first | also_yes


def _among(texts: Collection[str], marks: Collection[str]) -> set[str]:
    return {text for text in texts if spelling(text) in marks}


def yes_choice(yes: Collection[str], **more: object) -> Choice:
    return choice(f"Only {listing(sorted(yes))} means yes.", yes_marks=sorted(yes), **more)


def is_value(text: str) -> bool:
    """A mark or a number, as opposed to a name."""
    return is_mark(text) or is_number(text)
