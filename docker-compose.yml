# Put REDIS_PASSWORD and SETCOVER_API_KEYS in .env, then: docker compose up --build --scale worker=4
name: setcover

x-setcover: &setcover
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: .env # Any other SETCOVER_* setting goes here.
      required: false
  environment:
    SETCOVER_REDIS_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD to letters and digits}@redis:6379/0
    SETCOVER_API_KEYS: ${SETCOVER_API_KEYS:?set SETCOVER_API_KEYS}
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *setcover
    command: [api, --host, 0.0.0.0, --port, "8000"]
    ports: ["8000:8000"]
    stop_grace_period: 35s # SETCOVER_SHUTDOWN_SECONDS, and a margin.
    mem_limit: 6g # The defaults for reads and caches follow this.
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
      interval: 10s
      timeout: 5s
      start_period: 10s

  worker:
    <<: *setcover
    command: [worker, --workers, "1"]
    stop_grace_period: 15s
    mem_limit: 4g
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD, setcover, worker, --check]
      interval: 30s
      timeout: 10s
      start_period: 20s

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command: [redis-server, /etc/redis/redis.conf, --requirepass, "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - ./deploy/redis.conf:/etc/redis/redis.conf:ro
      - store:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      retries: 20

volumes:
  store:
