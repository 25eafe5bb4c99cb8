"""Keywords, as changes to a kept instance."""

from collections.abc import Collection, Mapping
from typing import Any

from setcover_client._files import is_file
from setcover_client._inputs import ATTRIBUTES, members_of, named_attributes, options_of, take_attributes, universe_of
from setcover_client._json import NULL
from setcover_client._names import Naming

NOT_RULES = ("costs", "universe", "demands", "weights")  # A question may do without these by passing None.


def changes_of(keywords: Mapping[str, Any], naming: Naming, removed_by_none: Collection[str]) -> dict[str, Any]:
    """Return the JSON of a request on a kept instance. Options may stand among the changes, or in `options`.

    NULL removes any whole field, and None only those in `removed_by_none`.
    """
    if not isinstance(keywords, Mapping):
        raise TypeError(
            f'A question on a kept instance is a dict, such as {{"universe": ["a"]}}, not {keywords!r:.80}.'
        )
    given = dict(keywords)
    if given.pop("elements", None) is not None:
        raise TypeError("A kept instance takes no `elements`. To say which elements to cover, pass universe=.")

    changes: dict[str, Any] = {name: None for name in (*ATTRIBUTES, "copies") if given.get(name) is NULL}
    changes |= {name: None for name in removed_by_none if name in given and given[name] is None}

    for name in ("sets", "add"):
        sets = given.pop(name, None)
        if sets is not None:
            changes[name] = _changed_sets(name, sets, naming)

    attributes = take_attributes(given)
    if "universe" in attributes:
        changes["universe"] = universe_of(attributes["universe"], naming.elements)
    changes |= named_attributes(attributes, naming)

    options = dict(given.pop("options", None) or {})
    options |= {name: value for name, value in given.items() if value is not None}
    changes["options"] = options_of(options, naming)
    return changes


def _changed_sets(field: str, sets: Any, naming: Naming) -> Any:
    if is_file(sets):
        raise TypeError(f"On a kept instance, `{field}` is a dict of the sets that change. To read a table, upload it.")
    if hasattr(sets, "items"):
        return {naming.sets.send_as_key(name): _changed_members(own, naming) for name, own in sets.items()}
    return [_changed_members(own, naming) for own in sets]


def _changed_members(own: Any, naming: Naming) -> Any:
    if own is None or own is NULL:
        return None
    if isinstance(own, Mapping):
        return {naming.elements.send_as_key(name): amount for name, amount in own.items()}
    return members_of(own, naming.elements)
