"""The routes of kept instances."""

import uuid

from flask import Blueprint, Response, g, request

from service.api.changing import change_in_place
from service.api.context import context, query, reply
from service.api.intake import bodiless_write, check_webhook, marked_if_replayed, receive, request_info
from service.api.kept import KeptRequests, on_latest_version
from service.errors import Invalid, NotFound, quote
from service.model import ask_only
from service.model.catalogue import Catalogue, Listed
from service.model.document import document_json
from service.model.instance import Floats, Names
from service.schemas.instance import KeptInstance, Places, Points, SetNames
from service.schemas.requests import InstancesQuery, SearchQuery
from service.store.failover import confirmed
from service.store.instances import NAME, Head, Instances, PackedInstance, Replayed

routes = Blueprint("instances", __name__, url_prefix="/v1/instances")


@routes.before_request
def _refuse_writes_of_ask_only_keys() -> None:
    if request.method not in ("GET", "HEAD", "OPTIONS") and g.caller.is_ask_only:
        ask_only.refuse("write an instance")


@routes.post("")
def keep() -> Response:
    return _store(uuid.uuid4().hex, target="")


@routes.put("/<reference>")
def put(reference: str) -> Response:
    if not NAME.fullmatch(reference):
        raise Invalid(
            f"{quote(reference)} cannot name an instance. A name is up to 64 of A-Z a-z 0-9 . _ -, "
            "and not 32 hex digits or only one or two dots."
        )
    return _store(reference, target=reference)


@routes.patch("/<reference>")
def patch(reference: str) -> Response:
    info = request_info("change", reference)
    try:
        with receive(info) as read:
            written = change_in_place(_instances(), info, read)
    except Replayed as replay:
        written = replay.written
    return marked_if_replayed(_described(written.described), written.is_replayed)


@routes.get("")
def page() -> Response:
    wanted = query(InstancesQuery)
    return reply(_instances().page(wanted.limit, wanted.cursor, wanted.named))


@routes.get("/<reference>")
def get(reference: str) -> Response:
    return _described(_instances().get(reference))


@routes.delete("/<reference>")
def delete(reference: str) -> Response:
    return marked_if_replayed(Response(status=204), _instances().delete(reference, bodiless_write()))


@routes.get("/<reference>/document")
def document(reference: str) -> Response:
    head, catalogue = _latest(reference)
    response = Response(document_json(catalogue, head.options), content_type="application/json")
    response.set_etag(str(head.version.number))
    return response


@routes.get("/<reference>/sets")
def sets(reference: str) -> Response:
    wanted = query(SearchQuery)
    text = wanted.search.casefold()
    found = [name for name in _latest(reference)[1].sets.live_names() if text in str(name).casefold()]
    if text:
        found.sort(key=lambda name: len(str(name)))
    return reply(SetNames(sets=found[: wanted.limit], total=len(found)))


@routes.get("/<reference>/points")
def points(reference: str) -> Response:
    catalogue = _latest(reference)[1]
    geometry = catalogue.geometry
    if not geometry:
        raise NotFound(f"Instance {reference} has no coordinates.")

    def places(names: Names, rows: Floats) -> Places:
        return Places(names=list(names), x=rows[:, 0].tolist(), y=rows[:, 1].tolist())

    universe = catalogue.universe
    element_names = universe.names if isinstance(universe, Listed) else catalogue.elements.live_names()
    sites = places(catalogue.sets.live_names(), geometry.sets[catalogue.sets.live_ids()])
    elements = places(element_names, geometry.elements[catalogue.universe_ids()])
    return reply(Points(on_globe=geometry.on_globe, radius=geometry.radius, sets=sites, elements=elements))


def _store(reference: str, target: str) -> Response:
    """Keep an upload, or a changed copy of a kept instance."""
    instances = _instances()
    info = request_info("instance", target)
    with receive(info) as read:
        parsed = read()
    packed = parsed.packed
    if not isinstance(packed, PackedInstance):
        packed = on_latest_version(lambda: KeptRequests(instances, context().catalogues, info).copy(parsed))
    check_webhook(packed.options.get("webhook"))
    with confirmed(instances.store):
        written = instances.write(reference, packed, parsed.write)
    response = _described(written.described.model_copy(update={"table": parsed.table}), 201 if written.is_new else 200)
    response.headers["Location"] = f"{request.script_root}/v1/instances/{written.described.id}"
    return marked_if_replayed(response, written.is_replayed)


def _described(described: KeptInstance, status: int = 200) -> Response:
    response = reply(described, status)
    response.set_etag(str(described.version))
    return response


def _latest(reference: str) -> tuple[Head, Catalogue]:
    def load() -> tuple[Head, Catalogue]:
        head = _instances().describe(reference)[1]
        return head, context().catalogues.get(head.version)

    return on_latest_version(load)


def _instances() -> Instances:
    return Instances(context().store, g.caller.instance_owner)
