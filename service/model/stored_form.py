"""An instance as bytes: magic, version, the length of a JSON head, the head, then little-endian arrays.

Version 1 has three arrays: costs, starts and elements. Version 2 lists further ones in its head.
Version 3 adds limits and copies to those. Version 4 adds absent names, and ends with the part outside the universe.
"""

from typing import Any

import msgspec
import numpy as np

from service.model.geometry import Geometry
from service.model.instance import Instance, Names, SetGroup

MAGIC = b"SCI"
FORMAT_VERSION = 4
HEAD_START = 8
OPTIONAL_ARRAYS = ("amounts", "weights", "demands", "limits", "copies", "required", "forbidden")


def to_bytes(instance: Instance) -> bytes:
    more = {name: getattr(instance, name) for name in OPTIONAL_ARRAYS if getattr(instance, name) is not None}
    head: dict[str, Any] = {
        "names": [_packed_names(instance.set_names), _packed_names(instance.element_names)],
        "format": instance.format,
        "notes": instance.notes,
        "absent_sets": instance.absent_sets,
    }
    if instance.groups:
        head["groups"] = [group._replace(sets=len(group.sets)) for group in instance.groups]  # type: ignore[arg-type]
        more["group_sets"] = np.concatenate([group.sets for group in instance.groups])
    geometry = instance.geometry
    if geometry:
        head["geometry"] = [geometry.radius, geometry.on_globe]
        more["set_places"] = geometry.sets.ravel()
        more["element_places"] = geometry.elements.ravel()
    head["arrays"] = [(name, _type(array), len(array)) for name, array in more.items()]
    arrays = [instance.cost, instance.set_start, instance.set_elements, *more.values()]
    text = msgspec.json.encode(head)
    bodies = (np.ascontiguousarray(array, _type(array)).data for array in arrays)
    outside = to_bytes(instance.outside) if instance.outside else b""
    return b"".join([MAGIC, bytes([FORMAT_VERSION]), len(text).to_bytes(4, "little"), text, *bodies, outside])


def from_bytes(data: bytes | memoryview) -> Instance:
    """Read an instance, whose arrays stay within `data`."""
    if data[:3] != MAGIC or not 1 <= data[3] <= FORMAT_VERSION:
        raise ValueError(f"the stored instance is not of format version 1 to {FORMAT_VERSION}")
    offset = HEAD_START + int.from_bytes(data[4:HEAD_START], "little")
    head = msgspec.json.decode(data[HEAD_START:offset])
    sets, elements = map(_unpacked_names, head["names"])

    def take(kind: str, count: int) -> Any:
        nonlocal offset
        array = np.frombuffer(data, kind, count, offset)
        offset += array.nbytes
        return array

    cost = take("<f8", len(sets))
    start = take("<u4", len(sets) + 1)
    members = take("<u4", start[-1])
    more = {name: take(kind, count) for name, kind, count in head.get("arrays", [])}
    if head.get("groups"):
        more["groups"] = _groups(head["groups"], more.pop("group_sets"))
    if head.get("geometry"):
        places = [more.pop(name).reshape(-1, 2) for name in ("set_places", "element_places")]
        more["geometry"] = Geometry(places[0], places[1], *head["geometry"])
    if offset < len(data):
        more["outside"] = from_bytes(memoryview(data)[offset:])
    more["absent_sets"] = head.get("absent_sets", ())
    return Instance(start, members, cost, sets, elements, head["format"], head["notes"], **more)


def _packed_names(names: Names) -> Any:
    if isinstance(names, range):
        return {"first": names.start, "count": len(names)}
    return names


def _unpacked_names(packed: Any) -> Names:
    if isinstance(packed, dict):
        return range(packed["first"], packed["first"] + packed["count"])
    return packed


def _groups(heads: list[Any], members: Any) -> list[SetGroup]:
    groups = []
    first = 0
    for name, size, *rest in heads:
        groups.append(SetGroup(name, members[first : first + size], *rest))
        first += size
    return groups


def _type(array: Any) -> str:
    return "<f8" if array.dtype.kind == "f" else "<u4"
