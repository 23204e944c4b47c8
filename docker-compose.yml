# Secrets come from a .env file beside this one, and have no defaults: see docs/operator/deploying.md.
name: forewarn

x-settings: &settings
  FOREWARN_NEO4J_URI: bolt://neo4j:7687
  FOREWARN_NEO4J_USER: neo4j
  FOREWARN_NEO4J_PASSWORD: ${GRAPH_PASSWORD:?set it in .env}
  FOREWARN_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  FOREWARN_SQL_URL: postgresql://forewarn:${SQL_PASSWORD:?set it in .env}@postgres:5432/forewarn
  FOREWARN_SECRET_KEY: ${SECRET_KEY:?set it in .env}
  FOREWARN_AUDIT_KEY: ${AUDIT_KEY:?set it in .env}
  FOREWARN_METRICS_TOKEN: ${METRICS_TOKEN:?set it in .env}
  FOREWARN_URL: ${PUBLIC_URL:-http://127.0.0.1:8000}
  FOREWARN_PROXIES: ${PROXIES:-}
  FOREWARN_MARKING: ${MARKING:-}

x-forewarn: &forewarn
  build: .
  environment: *settings
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # One home for all, so that erasure and expiry find every kept file, whichever container has the task.
  volumes: ["home:/var/lib/forewarn"]
  networks: [inside]
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-often: &often
  interval: 10s
  timeout: 10s
  retries: 6

services:
  neo4j:
    image: neo4j:5.26.30-community
    # The image reads every NEO4J_* variable as a setting, so it gets no shared env file.
    environment:
      NEO4J_AUTH: neo4j/${GRAPH_PASSWORD:?set it in .env}
      NEO4J_server_http_enabled: "false"
      NEO4J_server_memory_heap_max__size: ${GRAPH_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${GRAPH_PAGE_CACHE:-1g}
      NEO4J_db_memory_transaction_max: ${GRAPH_TRANSACTION_MEMORY:-1200m}
      NEO4J_internal_cypher_use__parameter__size: "false"
      NEO4J_db_relationship__grouping__threshold: "3"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_internal_dbms_cypher__ip__blocklist: 0.0.0.0/0,::/0
      NEO4J_db_checkpoint: VOLUME
      NEO4J_db_checkpoint_interval_volume: 250m
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_tx__log_rotation_size: 64m
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
    volumes: ["graph:/data"]
    networks: [inside]
    restart: unless-stopped
    stop_grace_period: 10m
    healthcheck:
      <<: *often
      test: ["CMD-SHELL", "NEO4J_USERNAME=neo4j NEO4J_PASSWORD=$${NEO4J_AUTH#neo4j/} cypher-shell 'RETURN 1'"]
      start_period: 10m # Recovery after a crash replays the log.

  redis:
    image: redis:7.4.6-alpine
    user: redis
    # It only carries messages, so it saves nothing and has no volume.
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    networks: [inside]
    restart: unless-stopped
    healthcheck:
      <<: *often
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]

  postgres:
    image: postgres:17.6-alpine
    environment:
      POSTGRES_USER: forewarn
      POSTGRES_DB: forewarn
      POSTGRES_PASSWORD: ${SQL_PASSWORD:?set it in .env}
    volumes: ["accounts:/var/lib/postgresql/data"]
    networks: [inside]
    restart: unless-stopped
    healthcheck:
      <<: *often
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=forewarn"]
      start_period: 1m

  migrate:
    <<: *forewarn
    command: [forewarn, migrate]
    restart: "no"
    depends_on:
      neo4j: { condition: service_healthy }
      postgres: { condition: service_healthy }

  web:
    <<: *forewarn
    command: [python, -m, gunicorn, --threads=8, --no-control-socket, --log-level=warning, "forewarn.web.wsgi:app"]
    environment:
      <<: *settings
      GUNICORN_CMD_ARGS: --bind=0.0.0.0:8000
      WEB_CONCURRENCY: ${WEB_PROCESSES:-1}
    ports: ["127.0.0.1:8000:8000"]
    networks: [inside, front]
    healthcheck:
      <<: *often
      test: ["CMD", "python", "-c", "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]
      start_period: 1m

  worker:
    <<: *forewarn
    command: [python, -m, celery, --app=forewarn_workers.app, worker, --concurrency=3, --without-gossip, --without-mingle]
    scale: ${WORKERS:-2}
    healthcheck:
      test: ["CMD-SHELL", "python -m forewarn_workers.probe celery@$$(hostname)"]
      interval: 1m
      timeout: 30s
      start_period: 1m

  beat:
    <<: *forewarn
    command: [python, -m, celery, --app=forewarn_workers.app, beat, --schedule=beat-schedule]
    healthcheck:
      # Beat rewrites its file every three minutes for as long as it sends ticks.
      test: ["CMD-SHELL", "find . -maxdepth 1 -name 'beat-schedule*' -mmin -10 | grep -q ."]
      interval: 1m
      start_period: 1m

networks:
  inside: { internal: true }
  front: {}

volumes:
  graph: {}
  accounts: {}
  home: {}
