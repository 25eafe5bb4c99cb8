"""Compress replies for the clients that send Accept-Encoding."""

from http import HTTPStatus

from flask import Flask, Response
from flask_compress import Compress

SMALL_BYTES = 8192  # Less than this fits into TCP's first window, so compressing it would only add time.
ALGORITHMS = ["zstd", "br", "gzip", "deflate"]  # The fastest first.
MEDIA_TYPES = [
    "application/json",
    "application/geo+json",
    "application/yaml",
    "text/csv",
    "text/css",
    "text/html",
    "text/javascript",
    "text/plain",
]


class Compression:
    def __init__(self, app: Flask) -> None:
        app.config.update(
            COMPRESS_REGISTER=False,
            COMPRESS_MIMETYPES=MEDIA_TYPES,
            COMPRESS_ALGORITHM=ALGORITHMS,
            COMPRESS_ALGORITHM_STREAMING=ALGORITHMS,
            COMPRESS_EVALUATE_CONDITIONAL_REQUEST=False,
        )
        self._library = Compress(app)

    def compress(self, response: Response) -> Response:
        """Compress a large or streamed reply. Its ETag stays, since clients send that back as a version."""
        length = response.content_length
        is_small = length is not None and length < SMALL_BYTES
        if is_small or response.status_code == HTTPStatus.PARTIAL_CONTENT:
            return response
        etag = response.headers.get("ETag")
        response = self._library.after_request(response)
        if etag:
            response.headers["ETag"] = etag
        return response
