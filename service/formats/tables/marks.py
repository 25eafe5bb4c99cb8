"""Cells that say yes or no."""

from collections.abc import Collection

from service.errors import choice, listing, quote
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.numbers import is_number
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
    if given:
        return {text for text in texts if spelling(text) in map(spelling, given)}
    yes, no, circles, crosses = (
        {text for text in texts if spelling(text) in kind} for kind in (YES, NO, CIRCLES, CROSSES)
    )
    second = circles | crosses if yes else crosses if circles else set()
    first = yes or circles or crosses
    if not second:
        return first
    letters = {text for text in second if spelling(text) in ("x", "×")}
    counted = letters if no or has_gaps else set()  # With another way to say no, an x may be a second way to say yes.
    if counted or no or not any(spelling(text) in TICKS | CIRCLES for text in first):
        readings = [yes_choice(first, second), yes_choice(first | second, set())]
        detail = f"{listing(sorted(second))} stands beside {listing(sorted(first))}, and may mean yes or no."
        findings.doubt(detail, readings[:1] if counted else readings[1:], readings[1] if counted else readings[0])
    findings.note(f"Beside {quote(min(first))}, {listing(sorted(second))} was read as {'yes' if counted else 'no'}.")
    return first | counted


def yes_choice(yes: Collection[str], no: Collection[str], **more: object) -> Choice:
    label = f"{listing(sorted(yes))} means yes" + (f", and {listing(sorted(no))} no." if no else ".")
    return choice(label, yes_marks=sorted(yes), **more)


def is_value(text: str) -> bool:
    """A mark or a number, as opposed to a name."""
    return is_mark(text) or is_number(text)
