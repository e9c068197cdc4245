# Callboard on one machine. docs/deployment.md says what to put in .env, which may hold any other setting too.
name: callboard

x-callboard: &callboard
  build: .
  env_file: [{ path: .env, required: false }]
  environment:
    DATABASE_URL: postgres://callboard:${POSTGRES_PASSWORD:?Set it in .env, to the output of `openssl rand -hex 32`}@postgres/callboard
    SECRET_KEY: ${SECRET_KEY:?Set it in .env, to the output of `openssl rand -hex 32`}
    SMTP_URL: ${SMTP_URL:?Set it in .env, to the URL of your mail relay}
    PUBLIC_URL: ${PUBLIC_URL:-http://localhost:3000}
    TEMPORAL_ADDRESS: temporal:7233
    TEMPORAL_NAMESPACE: &namespace ${TEMPORAL_NAMESPACE:-callboard}
    TEMPORAL_UI_URL: ${TEMPORAL_UI_URL:-http://localhost:8233}
    HOST: 0.0.0.0
    PORT: 3000
    API_MONITOR_PORT: 9464
    WORKER_MONITOR_PORT: 9464
    DATA_DIR: /data
  volumes: ['data:/data']
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-server: &server
  <<: *callboard
  depends_on:
    migrate: { condition: service_completed_successfully }
  restart: unless-stopped
  # Above DRAIN_SECONDS and the 20 s in which steps wind down.
  stop_grace_period: 40s

x-health: &health
  interval: 10s
  timeout: 5s
  start_period: 60s

services:
  postgres:
    image: postgres:17
    # The usual 100 are too few for Temporal's four services and twelve for each of Callboard's processes.
    command: [postgres, -c, max_connections=300]
    shm_size: 256mb
    restart: unless-stopped
    environment:
      POSTGRES_USER: callboard
      POSTGRES_PASSWORD: &password ${POSTGRES_PASSWORD:?Set it in .env, to the output of `openssl rand -hex 32`}
    ports: ['127.0.0.1:5432:5432']
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      <<: *health
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, callboard]

  temporal-schema:
    image: temporalio/admin-tools:1.30.1
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      SQL_PLUGIN: postgres12
      SQL_HOST: postgres
      SQL_PORT: 5432
      SQL_USER: callboard
      SQL_PASSWORD: *password
    entrypoint: [/bin/sh, -ec]
    command:
      - |
        for store in temporal:temporal temporal_visibility:visibility; do
          temporal-sql-tool --db "$${store%:*}" create
          temporal-sql-tool --db "$${store%:*}" setup-schema -v 0.0
          temporal-sql-tool --db "$${store%:*}" update-schema -d "/etc/temporal/schema/postgresql/v12/$${store#*:}/versioned"
        done

  temporal:
    image: temporalio/server:1.30.1
    restart: unless-stopped
    depends_on:
      temporal-schema: { condition: service_completed_successfully }
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: callboard
      POSTGRES_PWD: *password
      # It cannot be changed after the first start.
      NUM_HISTORY_SHARDS: 64
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dynamic.yaml
    configs:
      - { source: temporal-dynamic, target: /etc/temporal/dynamic.yaml }
    ports: ['127.0.0.1:7233:7233']
    healthcheck:
      <<: *health
      test: [CMD, nc, -z, 127.0.0.1, '7233']

  temporal-namespace:
    image: temporalio/admin-tools:1.30.1
    depends_on:
      temporal: { condition: service_healthy }
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NAMESPACE: *namespace
    entrypoint: [/bin/sh, -ec]
    command:
      - |
        # The server listens some seconds before it is ready.
        for _ in $$(seq 60); do temporal operator namespace list >/dev/null && break || sleep 1; done
        temporal operator namespace describe --namespace "$$TEMPORAL_NAMESPACE" >/dev/null ||
          temporal operator namespace create --namespace "$$TEMPORAL_NAMESPACE" --retention 168h

  temporal-ui:
    image: temporalio/ui:2.34.0
    restart: unless-stopped
    depends_on:
      temporal: { condition: service_healthy }
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: *namespace
    ports: ['127.0.0.1:8233:8080']
    healthcheck:
      <<: *health
      test: [CMD, nc, -z, 127.0.0.1, '8080']

  migrate:
    <<: *callboard
    command: [migrate]
    depends_on:
      postgres: { condition: service_healthy }
      temporal-namespace: { condition: service_completed_successfully }

  api:
    <<: *server
    command: [api]
    ports: ['127.0.0.1:3000:3000']
    healthcheck:
      <<: *health
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/health/db').then(({ ok }) => process.exit(ok ? 0 : 1))"]

  worker:
    <<: *server
    command: [worker]
    deploy: { replicas: 2 }
    healthcheck:
      <<: *health
      test: [CMD, node, -e, "fetch('http://127.0.0.1:9464/health').then(({ ok }) => process.exit(ok ? 0 : 1))"]

configs:
  temporal-dynamic:
    content: 'limit.maxIDLength: [{ value: 255 }]'

volumes:
  data:
  postgres:
