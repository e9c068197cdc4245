# Postgres and a Temporal server, in place of the embedded ones. Put these in .env, run `docker compose up -d`, and
# then `npm start`:
#
#   POSTGRES_PASSWORD=<choose one>
#   DATABASE_URL=postgres://callboard:<the same>@127.0.0.1:5432/callboard
#   TEMPORAL_ADDRESS=127.0.0.1:7233
#   TEMPORAL_UI_URL=http://127.0.0.1:8233
name: callboard

services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: callboard
      POSTGRES_PASSWORD: &password ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    ports: ['127.0.0.1:5432:5432']
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U callboard
      interval: 2s
      retries: 30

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
    depends_on:
      temporal-schema: { condition: service_completed_successfully }
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: callboard
      POSTGRES_PWD: *password
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/dynamic.yaml
    configs:
      - { source: temporal-dynamic, target: /etc/temporal/dynamic.yaml }
    ports: ['127.0.0.1:7233:7233']

  temporal-ui:
    image: temporalio/ui:2.34.0
    depends_on: [temporal]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ['127.0.0.1:8233:8080']

configs:
  temporal-dynamic:
    content: 'limit.maxIDLength: [{ value: 255 }]'

volumes:
  postgres:
