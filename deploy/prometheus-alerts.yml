# These fire on the service's own failures, and on lateness. A question that is refused, or has no answer, fires none.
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
      - alert: SetcoverJobsWaitLong
        expr: max(setcover_oldest_waiting_job_seconds) > 300
        for: 5m
        annotations:
          summary: Jobs wait for over five minutes. Add workers.
      - alert: SetcoverAnswersAreLate
        # One hopeless deadline is not enough, even on a quiet service.
        expr: |
          max(increase(setcover_questions_total{outcome="late"}[15m])) > 5
          and
          max(increase(setcover_questions_total{outcome="late"}[15m]))
            > 0.01 * sum(max by (outcome) (increase(setcover_questions_total[15m])))
        annotations:
          summary: Over 1% of the questions miss their deadline. Add workers.
      - alert: SetcoverQuestionsFail
        expr: max(increase(setcover_questions_total{outcome="error"}[15m])) > 0
        annotations:
          summary: Questions failed by the service's own fault, such as a lack of memory. See the workers' log.
      - alert: SetcoverStoreIsNearlyFull
        expr: max(setcover_store_bytes + setcover_store_reserved_bytes) > 0.8 * min(setcover_store_limit_bytes)
        for: 5m
        annotations:
          summary: New jobs will soon be refused. Raise the store's limit, or shorten SETCOVER_RESULT_TTL.
      - alert: SetcoverTurnsRequestsAway
        expr: max(increase(setcover_http_errors_total{status=~"429|500|503"}[15m])) > 10
        annotations:
          summary: Requests meet a full queue or store, or errors of the service.
