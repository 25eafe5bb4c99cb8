"""Logs as one JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime

from service.runtime.tracing import current_trace

FIELDS = ("job_id", "method", "route", "status", "ms", "attempt", "cause")
_ENCODER = json.JSONEncoder(default=str)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        trace = current_trace.get()
        if trace.request_id:
            entry["request_id"] = trace.request_id
        if trace.traceparent:
            entry["trace_id"] = trace.trace_id
        extras = vars(record)
        for field in FIELDS:
            if extras.get(field) is not None:
                entry[field] = extras[field]
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return _ENCODER.encode(entry)


def configure_logging(level: str) -> None:
    # Our lines name no source file, thread or process name. The logging HOWTO advises these to save the look-ups.
    logging._srcfile = None
    logging.logThreads = False
    logging.logMultiprocessing = False
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("setcover").setLevel(level)
    logging.captureWarnings(True)
