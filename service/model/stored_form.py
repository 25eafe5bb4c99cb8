"""An instance as bytes: magic, version, the length of a JSON head, the head, then little-endian arrays.

Version 1 has three arrays: costs, starts and elements. Version 2 lists further ones in its head.
Version 3 adds limits and copies to those.
"""

from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from service.model.geometry import Geometry
from service.model.instance import Instance, SetGroup

MAGIC = b"SCI"
FORMAT_VERSION = 3
OPTIONAL_ARRAYS = ("amounts", "weights", "demands", "limits", "copies", "required", "forbidden")


def to_bytes(instance: Instance) -> bytes:
    more = {name: array for name in OPTIONAL_ARRAYS if (array := getattr(instance, name)) is not None}
    head: dict[str, Any] = {
        "names": [
            {"first": names.start, "count": len(names)} if isinstance(names, range) else names
            for names in (instance.set_names, instance.element_names)
        ],
        "format": instance.format,
        "notes": instance.notes,
    }
    if groups := instance.groups:
        head["groups"] = [(group.name, len(group.sets), group.at_least, group.at_most) for group in groups]
        more["group_sets"] = np.concatenate([group.sets for group in groups])
    if geometry := instance.geometry:
        head["geometry"] = [geometry.radius, geometry.on_globe]
        more |= {"set_places": geometry.sets.ravel(), "element_places": geometry.elements.ravel()}
    head["arrays"] = [(name, _type(array), len(array)) for name, array in more.items()]
    arrays = [instance.cost, instance.set_start, instance.set_elements, *more.values()]
    text = msgspec.json.encode(head)
    bodies = (np.ascontiguousarray(array, _type(array)).data for array in arrays)
    return b"".join([MAGIC, bytes([FORMAT_VERSION]), len(text).to_bytes(4, "little"), text, *bodies])


def from_bytes(data: bytes) -> Instance:
    if data[:3] != MAGIC or not 1 <= data[3] <= FORMAT_VERSION:
        raise ValueError(f"the stored instance is not of format version 1 to {FORMAT_VERSION}")
    offset = 8 + int.from_bytes(data[4:8], "little")
    head = msgspec.json.decode(data[8:offset])
    sets, elements = (range(n["first"], n["first"] + n["count"]) if isinstance(n, dict) else n for n in head["names"])

    def take(kind: str, count: int) -> Any:
        nonlocal offset
        array = np.frombuffer(data, kind, count, offset)
        offset += array.nbytes
        return array

    cost, start = take("<f8", len(sets)), take("<u4", len(sets) + 1)
    instance = Instance(start, take("<u4", start[-1]), cost, sets, elements, head["format"], head["notes"])
    more = {name: take(kind, count) for name, kind, count in head.get("arrays", [])}
    if groups := head.get("groups"):
        members = np.split(more.pop("group_sets"), np.cumsum([size for _, size, *_ in groups])[:-1])
        more["groups"] = [SetGroup(name, own, *limits) for (name, _, *limits), own in zip(groups, members, strict=True)]
    if geometry := head.get("geometry"):
        places = [more.pop(name).reshape(-1, 2) for name in ("set_places", "element_places")]
        more["geometry"] = Geometry(places[0], places[1], *geometry)
    return replace(instance, **more)


def _type(array: Any) -> str:
    return "<f8" if array.dtype.kind == "f" else "<u4"
