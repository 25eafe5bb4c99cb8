"""The routes of kept instances."""

import hashlib
import uuid

from flask import Blueprint, Response, g, url_for

from service.api.context import context, query, reply
from service.api.intake import check_webhook, idempotency_key, receive
from service.api.kept import KeptRequest
from service.errors import NotFound
from service.model.catalogue import Catalogue
from service.model.instance import Floats, Names
from service.model.packed_input import PackedInstance
from service.schemas.instance import Places, Points, SetNames
from service.schemas.requests import PageQuery, SearchQuery
from service.store.instances import Instances

routes = Blueprint("instances", __name__, url_prefix="/v1/instances")


@routes.post("")
def keep() -> Response:
    parsed, key = receive("instance"), idempotency_key()
    repeatable = hashlib.sha256(f"{g.owner} {parsed.fingerprint} {key}".encode()).hexdigest()[:32]
    instance_id = repeatable if key else uuid.uuid4().hex
    packed = parsed.packed
    if not isinstance(packed, PackedInstance):
        packed = KeptRequest(_instances(), context().catalogues).as_instance(parsed.given, parsed.changes, instance_id)
    check_webhook(packed.options)
    response = reply(_instances().keep(instance_id, packed).model_copy(update={"table": parsed.table}), 201)
    response.location = url_for(".get", instance_id=instance_id)
    return response


@routes.get("")
def page() -> Response:
    wanted = query(PageQuery)
    return reply(_instances().page(wanted.limit, wanted.cursor))


@routes.get("/<instance_id>")
def get(instance_id: str) -> Response:
    return reply(_instances().get(instance_id).described)


@routes.delete("/<instance_id>")
def delete(instance_id: str) -> Response:
    _instances().delete(instance_id)
    return Response(status=204)


@routes.get("/<instance_id>/sets")
def sets(instance_id: str) -> Response:
    wanted = query(SearchQuery)
    text = wanted.search.casefold()
    found = [name for name in _catalogue(instance_id).instance.set_names if text in str(name).casefold()]
    closest = sorted(found, key=lambda name: len(str(name))) if text else found
    return reply(SetNames(sets=closest[: wanted.limit], total=len(found)))


@routes.get("/<instance_id>/points")
def points(instance_id: str) -> Response:
    catalogue = _catalogue(instance_id)
    instance, universe = catalogue.instance, catalogue.universe
    if isinstance(universe, list):
        instance = catalogue.cut(universe, instance.set_names)[0]
    if not (geometry := instance.geometry):
        raise NotFound(f"Instance {instance_id} has no coordinates.")

    def places(names: Names, rows: Floats) -> Places:
        return Places(names=list(names), x=rows[:, 0].tolist(), y=rows[:, 1].tolist())

    sites, elements = places(instance.set_names, geometry.sets), places(instance.element_names, geometry.elements)
    return reply(Points(on_globe=geometry.on_globe, radius=geometry.radius, sets=sites, elements=elements))


def _catalogue(instance_id: str) -> Catalogue:
    return context().catalogues.get(_instances().get(instance_id).described.id)


def _instances() -> Instances:
    return Instances(context().store, g.owner)
