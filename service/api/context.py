"""What the views of one process share."""

import hashlib
import threading
from functools import partial
from typing import cast

from flask import Response, current_app, request
from pydantic import BaseModel

from service.api.readers import Readers
from service.api.upload import single_values
from service.errors import Model, validated
from service.runtime.settings import Settings
from service.store.catalogues import Catalogues
from service.store.census import ErrorCounts
from service.store.connection import Store
from service.store.deadlines import Deadlines
from service.store.endings import Endings
from service.store.upkeep import keep_up


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.readers = Readers(settings)  # It forks, so it comes before any thread.
        self.store = Store(settings)
        self.endings = Endings(self.store)
        self.deadlines = Deadlines(self.store)
        self.catalogues = Catalogues(self.store)
        self.error_counts = ErrorCounts(self.store)
        keys = [key.get_secret_value() for key in settings.api_keys]
        self.owners = {key.encode(): _owner(settings.first_key(key)) for key in keys}
        upkeep = partial(keep_up, self.store, threading.Event(), chore=self.error_counts.flush)
        threading.Thread(target=upkeep, daemon=True).start()


def _owner(key: str) -> str:
    """The store knows a key only by a slow hash of it."""
    return hashlib.pbkdf2_hmac("sha256", key.encode(), b"setcover owner", 20_000, 16).hex()


def context() -> Context:
    return cast(Context, current_app.extensions["setcover"])


def query(model: type[Model]) -> Model:
    return validated(model, single_values(request.args))


def reply(model: BaseModel, status: int = 200, mimetype: str = "application/json") -> Response:
    return Response(model.model_dump_json() + "\n", status, mimetype=mimetype)
