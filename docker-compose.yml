# Put POSTGRES_PASSWORD and any MICROWAVEPROP_ settings in .env, then: docker compose up -d
x-service: &service
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - { path: .env, required: false }
  environment:
    MICROWAVEPROP_HOME: /data
    MICROWAVEPROP_DATABASE_URL: postgresql://microwaveprop@postgres/microwaveprop
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD of your own in .env}
  volumes:
    - data:/data
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres: { condition: service_healthy }

services:
  postgres:
    image: postgres:18
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: microwaveprop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD of your own in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, microwaveprop]
      interval: 5s
      retries: 12

  workers:
    <<: *service
    command: [work]
    healthcheck:
      test: [CMD, microwaveprop, status, --check]
      interval: 60s
      timeout: 20s

  web:
    <<: *service
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz?live=true")
      interval: 30s
      timeout: 10s

  # For a cluster, set MICROWAVEPROP_DASK_SCHEDULER=tcp://dask-scheduler:8786 in .env, then:
  # docker compose --profile cluster up -d --scale dask-worker=4
  dask-scheduler: &dask
    build: .
    init: true
    restart: unless-stopped
    profiles: [cluster]
    cap_drop: [ALL]
    entrypoint: [dask]
    command: [scheduler, --no-dashboard]

  dask-worker:
    <<: *dask
    command: [worker, "tcp://dask-scheduler:8786", --nthreads, "1"]
    depends_on: [dask-scheduler]

volumes:
  database:
  data:
