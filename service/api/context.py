"""What the views of one process share."""

import hashlib
import threading
from typing import cast

from flask import Response, current_app, request
from pydantic import BaseModel

from service.api.readers import Readers
from service.api.requests import Caller
from service.api.upload import single_values
from service.errors import Model, validated
from service.runtime.settings import Settings
from service.store.catalogues import Catalogues
from service.store.compaction import Compactor
from service.store.connection import Store
from service.store.deadlines import Deadlines
from service.store.listener import Listener
from service.store.upkeep import keep_up


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.readers = Readers(settings)  # It forks, so it comes before any thread.
        self.store = Store(settings)
        self.listener = Listener(self.store)
        self.deadlines = Deadlines(self.store)
        self.catalogues = Catalogues(self.store)
        self.compactor = Compactor(self.catalogues)
        self.callers = _callers(settings)
        threading.Thread(target=keep_up, args=[self.store, threading.Event()], daemon=True).start()


def _callers(settings: Settings) -> dict[bytes, Caller]:
    """Return who each key is."""
    callers = {}
    for secret in settings.api_keys:
        owner = _owner(settings.first_key(secret.get_secret_value()))
        callers[secret.get_secret_value().encode()] = Caller(owner, owner)
    for key, owners_key in settings.owners_of_ask_keys.items():
        callers[key.encode()] = Caller(_owner(key), callers[owners_key.encode()].owner)
    return callers


def _owner(key: str) -> str:
    """The store knows a key only by a slow hash of it."""
    return hashlib.pbkdf2_hmac("sha256", key.encode(), b"setcover owner", 20_000, 16).hex()


def context() -> Context:
    return cast(Context, current_app.extensions["setcover"])


def query(model: type[Model]) -> Model:
    return validated(model, single_values(request.args))


def reply(model: BaseModel, status: int = 200, mimetype: str = "application/json") -> Response:
    return Response(model.model_dump_json() + "\n", status, mimetype=mimetype)
