# Copy env.example to .env beside this file and fill it in, then: docker compose up --build --detach
name: rdm-filings

x-rdm: &rdm
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    RDM_SITE_URL: ${RDM_SITE_URL:?Set RDM_SITE_URL in .env}
    RDM_SECRET_KEY: ${RDM_SECRET_KEY:?Set RDM_SECRET_KEY in .env}
    DATABASE_URL: postgres://rdm:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/rdm
    REDIS_URL: redis://redis/0
    # The port is published on loopback alone, so whatever reaches it is this host's proxy.
    RDM_TRUSTED_PROXY: "*"
  volumes:
    - state:/var/lib/rdm
  depends_on:
    web: { condition: service_healthy } # it has migrated the database by then

services:
  web:
    <<: *rdm
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 10s
      start_period: 2m

  worker:
    <<: *rdm
    command: celery -A rdm_site worker --concurrency 4
    stop_grace_period: 2m

  beat:
    <<: *rdm
    command: celery -A rdm_site beat --schedule /var/lib/rdm/beat

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: rdm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=rdm]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # jobs are rows in PostgreSQL, so Redis has nothing to keep

volumes:
  database:
  state:
