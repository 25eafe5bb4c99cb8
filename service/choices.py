"""Refusals and their choices. A reader only suggests other readings: each is tried here before it is offered."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, Protocol

from service.errors import Ambiguous, Infeasible, SetCoverError
from service.model.instance import Instance
from service.model.stored_form import to_bytes
from service.schemas.instance import Doubt
from service.schemas.problem import Choice, options_of
from service.schemas.table import Place, TableView

MOST_CHOICES = 6  # More buttons than this are no help.
FEWEST_OWN_CHOICES = 3  # An error's further ones give way to the last resorts, such as leaving the row out.
MOST_FOLLOW_UPS = 3  # Of the choices that the next refusal suggests, these are tried.
MOST_JOINED = 2  # Of those that work, these are offered together with the choice that led to them.
PLACE_OF_THE_GUESS = 3  # The guess is often right, so it does not go to the end of a long list.
TRIAL_BYTES = 20 << 20  # All trials together read about this much, which takes a second or two.
MOST_TRIALS = 40  # For a small file.
FEWEST_TRIALS = 6  # For a large one: enough for the choices of one question.

SEE_THE_TABLE = "No other reading was found that fits: see `table`, and say what its columns hold."


class HasView(Protocol):
    """The findings of a reading, which can show its table."""

    @property
    def view(self) -> Callable[[list[Place]], TableView | None]: ...


def refusal_for(doubts: list[Doubt], view: TableView | None) -> Ambiguous:
    """Build the error for a file that leaves these doubts. Its choices settle the first."""
    first = doubts[0]
    advice = "Send it again with the options of one of the `choices`, or with strict=false to accept the guess."
    further = [f"Also: {doubt.detail}" for doubt in doubts[1:]]
    *others, taken = first.choices
    others.insert(PLACE_OF_THE_GUESS, taken)
    refusal = Ambiguous(first.detail, others, " ".join([*further, advice]), place=first.place)
    refusal.doubts = doubts
    refusal.table = view
    return refusal


def table_view(findings: HasView, given: Mapping[str, Any], places: list[Place | None]) -> TableView | None:
    """Show the table as far as it was read, with these places in sight."""
    view = findings.view([place for place in places if place])
    if view is None:
        return None
    return view.model_copy(update={"said": dict(given)})


class Trials:
    """Reads a file of `size` bytes again with the options of each choice, within a budget."""

    def __init__(self, read: Callable[[dict[str, Any]], Instance], size: int) -> None:
        self._read = read
        self._is_refused = False  # Otherwise a reading that has to leave something out is no rival to the guess.
        self._left = max(FEWEST_TRIALS, min(MOST_TRIALS, TRIAL_BYTES // max(1, size)))

    def keep_working_choices(self, error: SetCoverError, doubts: list[Doubt]) -> None:
        """Leave the error only the choices that work. `doubts` are those that arose before it."""
        self._is_refused = True
        suggested = error.choices
        seen: set[bytes] = set()
        error.choices = self._that_work(suggested, seen, joins=1)
        last_resorts = self._that_work(error.last_resorts, seen, joins=0)
        del error.choices[max(FEWEST_OWN_CHOICES, MOST_CHOICES - len(last_resorts)) :]
        error.choices += last_resorts
        if not error.choices:  # Only then is a last resort joined with a further choice.
            error.choices = self._that_work(error.last_resorts, seen, joins=1)
        del error.choices[MOST_CHOICES:]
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
                self._left = max(self._left, len(doubt.choices))
            others = self._that_work(suggested, {_identity(instance)}, joins=1)
            if others or not suggested or self._left <= 0:  # No doubt is dropped untried.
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

    def _that_work(self, suggested: list[Choice], seen: set[bytes], joins: int) -> list[Choice]:
        """Return the choices whose outcome was not `seen` before. Each may be joined with `joins` further ones."""
        working = []
        for choice in suggested:
            for way, outcome in self._ways(choice, joins):
                if outcome not in seen:
                    seen.add(outcome)
                    working.append(way)
            if len(working) >= MOST_CHOICES:
                break
        return working[:MOST_CHOICES]

    def _ways(self, choice: Choice, joins: int) -> Iterator[tuple[Choice, bytes]]:
        """Try a choice. Yield it if it works, or else joined with what makes it work; each with its outcome."""
        if self._left <= 0:
            return
        self._left -= 1
        try:
            instance = self._read(choice.options)
        except Ambiguous as error:  # A step to the next question, as long as that one has an answer.
            if any(self._after(choice, error.choices, joins)):
                yield choice, choice.model_dump_json().encode()
        except Infeasible as error:  # Its last choice is its own. Those before it answer doubts.
            if joins and self._left > FEWEST_TRIALS:  # An answer to a doubt may make up the shortfall.
                ways = self._after(choice, error.choices[:-1], joins=0)
                yield from islice((way for way in ways if "skip_uncoverable" not in way[0].options), 1)
            yield from self._after(choice, error.choices[-1:], joins=0)
        except SetCoverError as error:
            further = error.choices
            if self._is_refused and not further:
                further = error.last_resorts
            if joins:
                yield from islice(self._after(choice, further, joins - 1), MOST_JOINED)
        else:
            if len(instance.set_elements):  # A reading in which no set covers anything is no way on.
                yield choice, _identity(instance)

    def _after(self, first: Choice, further: list[Choice], joins: int) -> Iterator[tuple[Choice, bytes]]:
        """Try a choice together with each further one that adds to it and does not contradict it."""
        for then in further[:MOST_FOLLOW_UPS]:
            options = first.options | then.options
            if options != first.options and options == then.options | first.options:
                yield from self._ways(Choice(label=f"{first.label} {then.label}", options=options), joins)


def _identity(instance: Instance) -> bytes:
    return hashlib.blake2b(to_bytes(replace(instance, notes=[], format=""))).digest()
