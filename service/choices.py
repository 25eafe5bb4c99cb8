"""A reader only suggests other readings. Each is tried here, so that a client is offered those that work."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from service.errors import SetCoverError
from service.model.instance import Instance
from service.model.stored_form import to_bytes
from service.schemas.instance import Doubt, other_readings
from service.schemas.problem import Choice, options_of

MOST_CHOICES = 6
MOST_TRIALS, FEWEST_TRIALS = 40, 3
TRIAL_BYTES = 20 << 20  # All trials together read about this much.
MOST_WORDS = 15  # A choice that leads to a further question is joined with that one's answers, up to this length.
LARGE_ENTRIES = 200_000  # Trying the doubts of a larger instance would multiply the time that it takes to read.


class Trials:
    def __init__(self, read: Callable[[dict[str, Any]], Instance], size: int) -> None:
        self._read = read
        self._is_large_file = size * MOST_TRIALS > 2 * TRIAL_BYTES
        self._left = max(FEWEST_TRIALS, min(MOST_TRIALS, TRIAL_BYTES // max(1, size)))

    def keep_what_mends(self, error: SetCoverError) -> None:
        """A last resort is joined with further choices only if nothing else works."""
        suggested, seen = error.choices, set[bytes]()
        error.choices = self._that_work(suggested, seen)
        error.choices += self._that_work(error.last_resorts, seen, alone=True)[: MOST_CHOICES - len(error.choices)]
        if not error.choices:
            error.choices = self._that_work(error.last_resorts, seen)
        if not error.choices:
            error.mend_with += options_of(suggested + error.last_resorts)

    def _that_work(
        self, suggested: list[Choice], seen: set[bytes], is_refusal: bool = True, alone: bool = False
    ) -> list[Choice]:
        """Of those that give the same instance, the first. None that gives one that was `seen`."""
        working: list[Choice] = []
        waiting = list(suggested)
        while waiting and self._left > 0 and len(working) < MOST_CHOICES:
            choice = waiting.pop(0)
            self._left -= 1
            try:
                instance = self._read(choice.options)
            except SetCoverError as error:
                further = error.choices[:3] or (error.last_resorts[:3] if is_refusal else [])
                waiting = _followed_by(choice, [] if alone else further) + waiting
                continue
            identity = _identity(instance)
            if identity not in seen:
                seen.add(identity)
                working.append(choice)
            if is_refusal and not alone:  # After a refusal, no later doubt can offer these.
                waiting += _followed_by(choice, other_readings(instance.doubts))
        return working

    def that_matter(self, instance: Instance) -> list[Doubt]:
        """Its doubts, less those whose other readings all fail or change nothing."""
        if self._is_large_file or len(instance.set_elements) > LARGE_ENTRIES:
            return instance.doubts
        doubts = []
        for doubt in instance.doubts:
            *suggested, taken = doubt.choices
            self._left = max(self._left, len(suggested))  # No doubt is dropped untried.
            others = self._that_work(suggested, {_identity(instance)}, is_refusal=False)
            if others or not suggested:
                doubts.append(Doubt(detail=doubt.detail, choices=[*others, taken], place=doubt.place))
        return doubts


def _followed_by(first: Choice, further: list[Choice]) -> list[Choice]:
    joined = [
        Choice(label=f"{first.label} {then.label}", options=first.options | then.options)
        for then in further
        if all(
            first.options.get(name, value) == value for name, value in then.options.items()
        )  # Or it would be untrue.
    ]
    return [choice for choice in joined if len(choice.label.split()) <= MOST_WORDS and choice.options != first.options]


def _identity(instance: Instance) -> bytes:
    return hashlib.blake2b(to_bytes(replace(instance, notes=[], format=""))).digest()
