"""What an ask-only key may not do: change a set, or loosen a rule that the instance's owner wrote."""

import math
from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from service.errors import Forbidden
from service.model.catalogue import Catalogue
from service.model.instance import Floats
from service.model.patch import Patch
from service.schemas.options import Options

CAPS = ("max_sets", "budget", "copies")  # The kept options that a higher value loosens.


def refuse(action: str) -> NoReturn:
    raise Forbidden(f"This key may only ask questions of its owner's instances. It cannot {action}.")


def _check_options(kept: Mapping[str, Any], options: Options) -> None:
    for option in CAPS:
        asked = getattr(options, option)
        if option == "copies" and asked is None:
            asked = 1
        if kept.get(option) is not None and _as_cap(asked) > _as_cap(kept[option]):
            refuse(f"raise or lift the instance's option {option}")
    if kept.get("disjoint") and not options.disjoint:
        refuse("lift the instance's option disjoint")
    if kept.get("budget") is not None and options.unicost and not kept.get("unicost"):
        refuse("use unicost, which would loosen the instance's budget")


def check_request(kept_options: Mapping[str, Any], patch: Patch | None, options: Options) -> None:
    """Refuse what shows without the catalogue."""
    _check_options(kept_options, options)
    if patch and (patch.sets or patch.add):
        refuse('change a set, as the fields "sets", "matrix" and "add" do')
    if patch and patch.mentions("costs") and kept_options.get("budget") is not None:
        refuse("send costs, which could loosen the instance's budget")


def check_rules(kept: Catalogue, changed: Catalogue, patch: Patch, options: Options) -> None:
    """Compare the catalogue that a question would be asked of with the kept one."""
    for option in patch.rules:
        if len(getattr(kept.rules, option)):
            refuse(f"lift the instance's option {option}")
    if "groups" in patch.nulls and kept.rules.groups.all:
        refuse('lift the instance\'s "groups"')
    if patch.mentions("limits") and _rises(kept.limits, changed.limits, len(kept.elements), math.inf):
        refuse('raise or lift one of the instance\'s "limits"')
    usual_copies = 1 if options.copies is None else _as_cap(options.copies)
    if patch.mentions("copies") and _rises(kept.copies, changed.copies, len(kept.sets), usual_copies):
        refuse('raise a set\'s "copies"')


def _as_cap(value: float | str | None) -> float:
    return math.inf if value is None or isinstance(value, str) else value


def _rises(old: Floats | None, new: Floats | None, count: int, default: float) -> bool:
    def filled(values: Floats | None) -> Floats:
        if values is None:
            return np.full(count, default)
        return np.where(np.isnan(values[:count]), default, values[:count])

    return bool((filled(new) > filled(old)).any())
