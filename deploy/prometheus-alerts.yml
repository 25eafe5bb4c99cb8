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
