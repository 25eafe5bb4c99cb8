groups:
  - name: setcover
    rules:
      - alert: SetcoverUnreachable
        expr: up{job="setcover"} == 0
        for: 1m
        annotations:
          summary: The API or its store does not answer.
      - alert: SetcoverHasNoWorkers
        expr: max(setcover_workers) == 0
        for: 1m
        annotations:
          summary: No worker is listening.
      - alert: SetcoverQueueIsLong
        expr: max(setcover_queue_depth) > 20 * max(setcover_workers)
        for: 10m
        annotations:
          summary: Jobs come faster than the workers end them.
      - alert: SetcoverJobsFail
        expr: max(increase(setcover_jobs_ended_total{outcome="failed"}[15m])) > 0
        annotations:
          summary: Jobs failed, most likely because workers ran out of memory.
      - alert: SetcoverStoreIsNearlyFull
        expr: max(setcover_store_bytes + setcover_store_reserved_bytes) > 0.8 * min(setcover_store_limit_bytes)
        for: 5m
        annotations:
          summary: New jobs will soon be refused. Raise the store's limit, or shorten SETCOVER_RESULT_TTL.
      - alert: SetcoverTurnsRequestsAway
        expr: max(increase(setcover_http_errors_total{status=~"429|5.."}[15m])) > 10
        annotations:
          summary: Requests meet a full queue or store, or errors of the service.
