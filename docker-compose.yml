# docs/deployment.md describes this file. The secrets come from .env: see .env.example.

x-logging: &logging
  driver: json-file
  options:
    max-size: 20m
    max-file: "5"

x-taktline: &taktline
  build: .
  init: true
  cap_drop: [ALL]
  logging: *logging

x-settings: &settings
  TAKTLINE_DATABASE_URL: "${TAKTLINE_DATABASE_URL:-postgresql://taktline@postgres:5432/taktline}"
  TAKTLINE_BROKER_URL: "${TAKTLINE_BROKER_URL:-redis://redis:6379/0}"
  # Kept out of the URL, where some characters would need escaping.
  PGPASSWORD: "${POSTGRES_PASSWORD:?Set it in .env; see .env.example}"
  # These are passed on if they are set.
  NUMBA_CPU_NAME:
  TAKTLINE_API_PROCESSES:
  TAKTLINE_BROKER_CA_FILE:
  TAKTLINE_BROKER_VERIFY:
  TAKTLINE_JOB_MEMORY_MIB:
  TAKTLINE_LEASE_SECONDS:
  TAKTLINE_LOG_LEVEL:
  TAKTLINE_MAX_ARCS:
  TAKTLINE_MAX_BODY_MIB:
  TAKTLINE_MAX_QUEUED_JOBS:
  TAKTLINE_MAX_TASKS:
  TAKTLINE_MAX_TIME:
  TAKTLINE_MAX_UNPACKED_MIB:
  TAKTLINE_RETENTION_DAYS:
  TAKTLINE_TRUSTED_PROXIES:

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  postgres:
    image: postgres:17
    logging: *logging
    environment:
      POSTGRES_USER: taktline
      POSTGRES_DB: taktline
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?Set it in .env; see .env.example}"
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image first runs a temporary server on the unix socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, taktline]
      interval: 5s
      retries: 12
    restart: unless-stopped

  redis:
    image: redis:7.2
    logging: *logging
    # Messages are only wake-up calls, so nothing is kept.
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
    restart: unless-stopped

  migrate:
    <<: *taktline
    command: [taktline, migrate]
    environment: *settings
    depends_on:
      postgres:
        condition: service_healthy
    restart: "no"

  api:
    <<: *taktline
    command: [taktline, api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      TAKTLINE_API_KEYS: "${TAKTLINE_API_KEYS:?Set it in .env; see .env.example}"
    ports:
      - "${PUBLISH_AT:-127.0.0.1:8000}:8000"
    depends_on: *after-migration
    healthcheck:
      # Not with urllib, which would follow the proxy variables that Docker may set.
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client as http, sys; api = http.HTTPConnection('127.0.0.1', 8000, timeout=4);
          api.request('GET', '/healthz'); sys.exit(api.getresponse().status != 200)
      interval: 10s
      start_period: 30s
    restart: unless-stopped

  worker:
    <<: *taktline
    command: [taktline, worker, --workers, "${SEARCHES_PER_WORKER:-1}"]
    environment:
      <<: *settings
      TAKTLINE_HEARTBEAT_FILE: heartbeat
    depends_on: *after-migration
    healthcheck:
      test: [CMD-SHELL, "find heartbeat -mmin -1 | grep -q ."]
      interval: 10s
      start_period: 2m
    restart: unless-stopped

volumes:
  database:
