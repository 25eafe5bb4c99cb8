"""Cells that say yes or no."""

from collections.abc import Callable, Collection

from service.errors import choice, listing, quote
from service.formats.source import Findings
from service.formats.tables import words
from service.formats.tables.cells.numbers import is_number
from service.schemas.problem import Choice
from service.schemas.table import MOST_MARKS

LONGEST_KNOWN_MARK = 11  # Longer texts need not be looked up.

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
KNOWN_MARKS = YES | NO | CIRCLES | CROSSES
EMPTY_CELL = "(empty)"  # In `no_marks`, where nothing else means no.


def spelling(text: str) -> str:
    """Normalise a mark."""
    return text.casefold().rstrip("\ufe0f\ufe0e")  # Those two choose an emoji's look.


def is_mark(text: str) -> bool:
    return len(text) <= LONGEST_KNOWN_MARK and spelling(text) in KNOWN_MARKS


def may_say_yes(text: str) -> bool:
    """Whether a cell is filled, and not with a mark for no."""
    return bool(text) and spelling(text) not in NO


def meaning_yes(
    texts: list[str], has_gaps: bool, findings: Findings, doubt: Callable[[str, list[Choice], Choice], None]
) -> set[str]:
    """Find which of the known marks among these texts mean yes. `doubt` records a doubt about that."""
    first = among(texts, YES) or among(texts, CIRCLES) or among(texts, CROSSES)
    second = among(texts, CIRCLES | CROSSES) - first
    if not second:
        return first
    # With another way to say no, an x may be a second way to say yes.
    may_be_yes = among(texts, NO) or (has_gaps and among(second, {"x", "×"}))
    if may_be_yes or not among(first, TICKS | CIRCLES):
        detail = f"{listing(sorted(second))} beside {listing(sorted(first))} may mean yes or no."
        yes = set(filter(may_say_yes, texts))  # Counts too, as a choice must decide every text.
        doubt(detail, [yes_choice(yes, texts)], yes_choice(yes - second, texts))
    findings.note(f"Beside {quote(min(first))}, {listing(sorted(second))} was read as no.")
    return first


def among(texts: Collection[str], marks: Collection[str]) -> set[str]:
    """Select the texts that are one of the marks, in whatever case."""
    spellings = set(map(spelling, marks))
    return {text for text in texts if spelling(text) in spellings}


def yes_choice(yes: Collection[str], marks: Collection[str], **more: object) -> Choice:
    """Build a choice that decides each of the marks: these mean yes, and the others no."""
    no = sorted(set(marks) - {"", *yes})
    label = saying(sorted(yes), "yes")
    if no:
        label += " " + saying(no, "no")
    return choice(label, yes_marks=sorted(yes), no_marks=no or [EMPTY_CELL], **more)


def saying(marks: list[str], meaning: str) -> str:
    return f"{listing(marks)} {'means' if len(marks) == 1 else 'mean'} {meaning}."


def mark_choices(texts: Collection[str], **more: object) -> list[Choice]:
    """Suggest meanings for a table's own marks: first that all which may mean yes do, and then fewer."""
    marks = set(filter(None, texts))
    if len(marks) > MOST_MARKS:
        return [choice("Any text means yes.", yes_marks=["*"], no_marks=sorted(among(marks, NO)), **more)]
    known_yes = among(marks, YES | CIRCLES | CROSSES)
    no = {mark for mark in marks if _may_mean_no(mark, has_yes=bool(known_yes))}
    ways = [marks - no, known_yes, *({mark} for mark in sorted(marks - no)), marks]
    return [yes_choice(yes, marks, **more) for yes in ways if yes]


def _may_mean_no(mark: str, has_yes: bool) -> bool:
    """Whether a mark may say no. An F or an N may be a code like any other, unless a known yes stands with it."""
    is_letter = len(mark) == 1 and mark.isascii() and mark.isalpha()
    return not mark.strip(".-") or (spelling(mark) in NO and (has_yes or not is_letter))


def is_value(text: str) -> bool:
    """Whether it is a mark or a number, as opposed to a name."""
    return is_mark(text) or is_number(text)
