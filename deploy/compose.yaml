# Copy env.example to .env beside this file and fill it in, then: docker compose up --build --detach
name: rdm-filings

x-rdm: &rdm
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment: &environment
    RDM_SITE_URL: ${RDM_SITE_URL:?Set RDM_SITE_URL in .env}
    RDM_SECRET_KEY: ${RDM_SECRET_KEY:?Set RDM_SECRET_KEY in .env}
    DATABASE_URL: postgres://rdm_app:${RDM_APP_PASSWORD:?Set RDM_APP_PASSWORD in .env}@postgres/rdm
    POSTGRES_PASSWORD: "" # the owner's, which only the migration and the roles may have
    REDIS_URL: redis://redis/0
    # The port is published on loopback alone, so whatever reaches it is this host's proxy.
    RDM_TRUSTED_PROXY: "*"
  volumes:
    - state:/var/lib/rdm
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  roles:
    image: postgres:17
    environment:
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    command: psql --host=postgres --username=rdm --set=owner=rdm --set=password=${RDM_APP_PASSWORD} --file=/roles.sql
    volumes:
      - ./roles.sql:/roles.sql:ro
    depends_on:
      postgres: { condition: service_healthy }

  migrate:
    <<: *rdm
    command: rdm migrate
    restart: "no"
    environment:
      <<: *environment
      DATABASE_URL: postgres://rdm:${POSTGRES_PASSWORD}@postgres/rdm
    depends_on:
      roles: { condition: service_completed_successfully }

  web:
    <<: *rdm
    ports:
      - 127.0.0.1:8000:8000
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

  backup: # one file for each day of the week. Copy them to another machine
    <<: *rdm
    command: sh -c 'while rdm backup --replace "/var/lib/rdm/backup-$$(date +%a).zip"; do sleep 86400; done'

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
