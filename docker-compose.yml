# Set POSTGRES_PASSWORD (letters and digits, as it goes into a URL) and HYETO_ADMIN_KEY (32 or more
# random characters), then: docker compose up
# The other settings are taken from your environment or from .env. An empty one has its default.
name: hyeto

x-settings: &settings
  HYETO_DATABASE_URL: postgresql://hyeto:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/hyeto
  HYETO_BROKER_URL: redis://redis:6379/0
  HYETO_BROKER_PREFIX: ${HYETO_BROKER_PREFIX:-}
  HYETO_DATABASE_TIMEOUT_SECONDS: ${HYETO_DATABASE_TIMEOUT_SECONDS:-}
  HYETO_KEPT_FILES_MB: ${HYETO_KEPT_FILES_MB:-}
  HYETO_WORKERS: ${HYETO_WORKERS:-}
  HYETO_LOST_AFTER_SECONDS: ${HYETO_LOST_AFTER_SECONDS:-}
  HYETO_MAX_ATTEMPTS: ${HYETO_MAX_ATTEMPTS:-}
  HYETO_MAX_UPLOAD_MB: ${HYETO_MAX_UPLOAD_MB:-}
  HYETO_MAX_BODY_MB: ${HYETO_MAX_BODY_MB:-}
  HYETO_MAX_QUEUED_JOBS: ${HYETO_MAX_QUEUED_JOBS:-}
  HYETO_LOG_LEVEL: ${HYETO_LOG_LEVEL:-}
  HYETO_LOG_FORMAT: ${HYETO_LOG_FORMAT:-}

# Every Hyeto process applies the migrations when it starts; they take turns.
x-hyeto: &hyeto
  build: .
  restart: unless-stopped
  init: true
  volumes:
    - hyeto:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy
  healthcheck:
    test: [CMD, hyeto, healthcheck]
    interval: 15s
    timeout: 10s
    start_period: 60s

services:
  api:
    <<: *hyeto
    command: [hyeto, serve]
    environment:
      <<: *settings
      HYETO_ADMIN_KEY: ${HYETO_ADMIN_KEY:?set HYETO_ADMIN_KEY}
      HYETO_API_PROCESSES: ${HYETO_API_PROCESSES:-}
      HYETO_CORS_ORIGINS: ${HYETO_CORS_ORIGINS:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1,::1}
    ports:
      - 127.0.0.1:${HYETO_PORT:-8000}:8000

  worker:
    <<: *hyeto
    command: [hyeto, worker]
    environment:
      <<: *settings
      HYETO_ALIVE_FILE: /tmp/alive

  # Kept for short jobs, so that they never wait behind long ones.
  short-worker:
    <<: *hyeto
    command: [hyeto, worker, --queues, short]
    environment:
      <<: *settings
      HYETO_ALIVE_FILE: /tmp/alive
      HYETO_WORKERS: "1"

  beat:
    <<: *hyeto
    command: [hyeto, beat]
    environment:
      <<: *settings
      HYETO_ALIVE_FILE: /tmp/alive

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hyeto
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, hyeto]
      interval: 5s

  redis:
    image: redis:7.0
    restart: unless-stopped
    command: [redis-server, --maxmemory-policy, noeviction, --appendonly, "yes"]
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  hyeto:
  postgres:
  redis:
