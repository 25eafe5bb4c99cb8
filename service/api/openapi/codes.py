"""Every `code` that a problem may have."""

from collections.abc import Iterator

from service.errors import SetCoverError, problem
from service.schemas.problem import CODES


def statuses_by_code() -> dict[str, int]:
    statuses = {"bad_request": 400} | {code: status for status, code in CODES.items()}
    for kind in _kinds(SetCoverError):
        statuses[problem(kind.status, "", type=kind.type, code=kind.code).code] = kind.status
    return dict(sorted(statuses.items(), key=lambda entry: entry[::-1]))


def _kinds(error: type[SetCoverError]) -> Iterator[type[SetCoverError]]:
    yield error
    for kind in error.__subclasses__():
        yield from _kinds(kind)
