"""The request that the service itself makes."""

from service.api.openapi.parts import Document, header, json_body
from service.schemas.event import JobEvent


def webhooks() -> Document:
    job_ended = {
        "operationId": "job_ended",
        "summary": "A job has ended",
        "description": "Sent to the URL in the option `webhook`, and signed as Standard Webhooks.",
        "parameters": [
            header("webhook-id", "The same in every try.", required=True),
            header("webhook-timestamp", "Of this try, in Unix seconds.", required=True),
            header("webhook-signature", "`v1,` and the HMAC-SHA256 of `id.timestamp.body` in base64.", required=True),
            header("traceparent", "The trace of the request that made the job."),
            header("X-Request-ID", "The id of that request."),
        ],
        "requestBody": json_body(JobEvent),
        "responses": {
            "2XX": {"description": "It has arrived."},
            "410": {"description": "Do not try again."},
            "default": {"description": "It is tried again later, and not before any `Retry-After`."},
        },
    }
    return {"job_ended": {"post": job_ended}}
