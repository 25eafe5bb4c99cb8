"""Tell the three layouts that hold only numbers apart, by reading the file as each."""

from dataclasses import replace

from service.errors import Invalid, SetCoverError, TooLarge, Unreadable
from service.formats.counted_lists import read_orlib, read_rail
from service.formats.element_lines import read_steiner
from service.formats.tokens import Tokens
from service.model.instance import Instance
from service.runtime.settings import Settings

READERS = {"orlib": read_orlib, "rail": read_rail, "steiner": read_steiner}


def read_numeric(text: bytes, form: str | None, settings: Settings) -> Instance:
    tokens = Tokens(text, settings)
    if form:
        return READERS[form](tokens)
    readings: dict[str, Instance] = {}
    faults: dict[str, SetCoverError] = {}
    for name, read in READERS.items():
        try:
            readings[name] = read(tokens)
        except SetCoverError as fault:
            faults[name] = fault.with_traceback(None)
    if not readings:
        for kind in (Invalid, TooLarge):  # These say more than "not this layout".
            for error in faults.values():
                if isinstance(error, kind):
                    raise error
        causes = " ".join(f"As {name}: {error}" for name, error in faults.items())
        raise Unreadable(f"The numbers fit no format. {causes} For a table of numbers, pass format=csv.")
    (name, instance), *others = readings.items()
    if any(other.to_bytes() != instance.to_bytes() for _, other in others):
        raise Invalid(
            f"The file can be read as {' or as '.join(readings)}, with different meanings. Say which with `format`."
        )
    return replace(instance, format=name, notes=[f"The format was detected as {name}."])
