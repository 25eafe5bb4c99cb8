"""A reader only suggests other readings. Each is tried here, so that a client is offered those that work."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from service.errors import SetCoverError
from service.model.instance import Instance
from service.model.stored_form import to_bytes
from service.schemas.instance import Doubt, other_readings
from service.schemas.problem import Choice

MOST_CHOICES = 6
MOST_TRIALS, FEWEST_TRIALS = 40, 3
TRIAL_BYTES = 100 << 20  # All trials together read about this much.
MOST_STEPS = 3  # A choice that leads to a further question is joined with that one's answers.


class Trials:
    def __init__(self, read: Callable[[dict[str, Any]], Instance], size: int) -> None:
        self._read = read
        self._left = max(FEWEST_TRIALS, min(MOST_TRIALS, TRIAL_BYTES // max(1, size)))

    def that_work(self, suggested: list[Choice], seen: set[bytes] | None = None) -> list[Choice]:
        """Of those that give the same instance, the first. None that gives one of `seen`."""
        seen = set() if seen is None else seen
        working: list[Choice] = []
        waiting = [(choice, 1) for choice in reversed(suggested)]
        while waiting and self._left > 0 and len(working) < MOST_CHOICES:
            choice, steps = waiting.pop()
            self._left -= 1
            try:
                instance = self._read(choice.options)
            except SetCoverError as error:
                waiting += [
                    (_joined(choice, more), steps + 1) for more in reversed(error.choices) if steps < MOST_STEPS
                ]
                continue
            if (identity := _identity(instance) + bytes("skip_uncoverable" in choice.options)) not in seen:
                seen.add(identity)
                working.append(choice)
            others = other_readings(instance.doubts) if steps < MOST_STEPS else []
            waiting[:0] = [(_joined(choice, other), steps + 1) for other in reversed(others)]
        return working

    def that_matter(self, instance: Instance) -> list[Doubt]:
        """Its doubts that have another reading which works, and changes the instance."""
        doubts = []
        for doubt in instance.doubts:
            self._left = max(self._left, 1)  # No doubt is dropped untried.
            if others := self.that_work(other_readings([doubt]), {_identity(instance)}):
                doubts.append(Doubt(detail=doubt.detail, choices=[*others, doubt.choices[-1]]))
        return doubts


def _joined(first: Choice, then: Choice) -> Choice:
    return Choice(label=f"{first.label} {then.label}", options=first.options | then.options)


def _identity(instance: Instance) -> bytes:
    return hashlib.blake2b(to_bytes(replace(instance, notes=[], format=""))).digest()
