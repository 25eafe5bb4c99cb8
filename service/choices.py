"""Refusals and their choices. A reader only suggests other readings: each is tried here before it is offered."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from service.errors import Ambiguous, Infeasible, SetCoverError
from service.formats.source import Findings
from service.model.instance import Instance
from service.model.stored_form import to_bytes
from service.schemas.instance import Doubt, other_readings
from service.schemas.problem import Choice, options_of
from service.schemas.table import Place, TableView

MOST_CHOICES = 6  # More buttons than this are no help.
MOST_FOLLOW_UPS = 3  # A choice that leads to a further question is joined with this many of that one's answers.
MOST_WORDS = 15  # In the label of such a joined choice, without what it quotes.
TRIAL_BYTES = 20 << 20  # All trials together read about this much, which takes a second or two.
MOST_TRIALS = 40  # For a small file.
FEWEST_TRIALS = 4  # For a large one: enough for the usual doubt, which has two or three choices.

SEE_THE_TABLE = "No other reading was found that fits: see `table`, and say what its columns hold."

_QUOTED = re.compile(r'"[^"]*",?')


def refusal_for(doubts: list[Doubt], view: TableView | None) -> Ambiguous:
    """Build the error for a file that leaves these doubts. Its choices settle the first."""
    first = doubts[0]
    advice = "Send it again with the options of one of the `choices`, or with strict=false to accept the guess."
    further = [f"Also: {doubt.detail}" for doubt in doubts[1:]]
    *others, taken = first.choices
    others.insert(MOST_FOLLOW_UPS, taken)  # The guess is often right, so it does not go to the end of a long list.
    refusal = Ambiguous(first.detail, others, " ".join([*further, advice]), place=first.place)
    refusal.doubts = doubts
    refusal.table = view
    return refusal


def table_view(findings: Findings, given: Mapping[str, Any], places: list[Place | None]) -> TableView | None:
    """Show the table as far as it was read, with these places in sight."""
    view = findings.view([place for place in places if place])
    if view is None:
        return None
    return view.model_copy(update={"said": dict(given)})


class Trials:
    """Reads a file of `size` bytes again with the options of each choice, within a budget."""

    def __init__(self, read: Callable[[dict[str, Any]], Instance], size: int) -> None:
        self._read = read
        self._left = max(FEWEST_TRIALS, min(MOST_TRIALS, TRIAL_BYTES // max(1, size)))

    def keep_working_choices(self, error: SetCoverError, doubts: list[Doubt]) -> None:
        """Leave the error only the choices that work. `doubts` are those that arose before it."""
        suggested = error.choices
        seen: set[bytes] = set()
        error.choices = self._that_work(suggested, seen)
        error.choices += self._that_work(error.last_resorts, seen, alone=True)[: MOST_CHOICES - len(error.choices)]
        if not error.choices:  # Only then is a last resort joined with further choices.
            error.choices = self._that_work(error.last_resorts, seen)
        if not error.choices:
            error.mend_with += options_of(suggested + error.last_resorts)
        if not isinstance(error, Ambiguous):
            return
        if error.table and not error.choices:
            error.advice = f"{error.advice} {SEE_THE_TABLE}".strip()
        # The choices of the other doubts cannot be tried until this one is settled.
        waiting = [Doubt(detail=doubt.detail, choices=[], place=doubt.place) for doubt in doubts]
        error.doubts = [Doubt(detail=error.cause, choices=error.choices, place=error.place)]
        error.doubts += [doubt for doubt in waiting if doubt.detail != error.cause]

    def doubts_that_matter(self, instance: Instance) -> list[Doubt]:
        """Return its doubts, less those whose other readings all fail or change nothing."""
        doubts: list[Doubt] = []
        for doubt in instance.doubts:
            *suggested, taken = doubt.choices
            if not doubts:  # The first doubt is the one that is asked, so it is tried in full.
                self._left = max(self._left, len(suggested))
            is_tried_in_full = self._left >= len(suggested)
            others = self._that_work(suggested, {_identity(instance)}, is_refusal=False)
            if others or not suggested or not is_tried_in_full:
                if not doubts:
                    self._left = max(self._left, 1)
                choices = [*others, self._settling(taken, doubt, instance)]
                doubts.append(Doubt(detail=doubt.detail, choices=choices, place=doubt.place))
        # To pin the whole reading settles every doubt, so that is asked last.
        return sorted(doubts, key=lambda doubt: "guess" in doubt.choices[-1].options)

    def _settling(self, taken: Choice, doubt: Doubt, instance: Instance) -> Choice:
        """Return the choice that confirms the guess. Unless a trial shows that it does, it pins the whole reading."""
        pinned = Choice(label=taken.label, options=instance.reading)
        if self._left <= 0:
            return pinned
        self._left -= 1
        try:
            remaining = self._read(taken.options).doubts
        except SetCoverError:
            return pinned
        if any(each.detail == doubt.detail for each in remaining):
            return pinned
        return taken

    def _that_work(
        self, suggested: list[Choice], seen: set[bytes], is_refusal: bool = True, alone: bool = False
    ) -> list[Choice]:
        """Return the choices that give an instance that was not `seen` before. Unless `alone`, some are joined."""
        working: list[Choice] = []
        waiting = list(suggested)
        while waiting and self._left > 0 and len(working) < MOST_CHOICES:
            choice = waiting.pop(0)
            self._left -= 1
            try:
                instance = self._read(choice.options)
            except SetCoverError as error:
                further = error.choices
                if is_refusal and not further:
                    further = error.last_resorts
                if not is_refusal and isinstance(error, Infeasible):
                    further = error.choices[-1:]  # Its own. Those before it answer other doubts.
                joined = _followed_by(choice, further[:MOST_FOLLOW_UPS])
                if not alone:
                    waiting = joined + waiting
                elif isinstance(error, Infeasible):
                    waiting += joined
                continue
            identity = _identity(instance)
            if identity not in seen:
                seen.add(identity)
                working.append(choice)
            if is_refusal and not alone:
                waiting += _followed_by(choice, other_readings(instance.doubts))
        return working


def _followed_by(first: Choice, further: list[Choice]) -> list[Choice]:
    """Join a choice with each further one that adds to it and does not contradict it."""
    joined = []
    for then in further:
        label = f"{first.label} {then.label}"
        options = then.options | first.options
        is_consistent = options == first.options | then.options
        if is_consistent and options != first.options and len(_QUOTED.sub("", label).split()) <= MOST_WORDS:
            joined.append(Choice(label=label, options=first.options | then.options))
    return joined


def _identity(instance: Instance) -> bytes:
    return hashlib.blake2b(to_bytes(replace(instance, notes=[], format=""))).digest()
