# Not yet run: no container engine was at hand. docs/operations.md says what goes into .env.
x-settledesk: &settledesk
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    database:
      condition: service_healthy
  environment:
    DATABASE_URL: postgresql://settledesk:${DATABASE_PASSWORD:?}@database:5432/settledesk
    SETTLEDESK_ENCRYPTION_KEY: ${SETTLEDESK_ENCRYPTION_KEY:?}
    SETTLEDESK_SESSION_SECRET: ${SETTLEDESK_SESSION_SECRET:?}
    SETTLEDESK_URL: ${SETTLEDESK_URL:-http://127.0.0.1:3000}
    SETTLEDESK_PROXIES: ${SETTLEDESK_PROXIES:-0}
    SETTLEDESK_METRICS_KEY: ${SETTLEDESK_METRICS_KEY:-}
    SETTLEDESK_MESSAGE_DAYS: ${SETTLEDESK_MESSAGE_DAYS:-}

services:
  database:
    image: postgres:18
    restart: unless-stopped
    shm_size: 1gb
    # Statements and details in the server's log would carry customers' data.
    command: -c max_connections=200 -c shared_buffers=512MB -c max_wal_size=4GB -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: settledesk
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?}
      POSTGRES_INITDB_ARGS: --locale-provider=builtin --builtin-locale=C.UTF-8
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U settledesk
      interval: 5s

  portal:
    <<: *settledesk
    command: serve --host 0.0.0.0 --no-worker
    ports:
      - 127.0.0.1:3000:3000
    healthcheck:
      test:
        [
          "CMD",
          "node",
          "-e",
          "fetch('http://127.0.0.1:3000/api/health').then((reply) => process.exit(reply.ok ? 0 : 1))",
        ]
      start_period: 60s

  worker:
    <<: *settledesk
    command: worker

volumes:
  database:
