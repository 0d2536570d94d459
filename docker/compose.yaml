services:
  db:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: pgbody
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-pgbody}
    ports:
      - "127.0.0.1:${PGBODY_PORT:-5433}:5432"
    volumes:
      - data:/data
      - ./models:/models
    shm_size: 256m
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1"]
      interval: 5s

  # `docker compose logs page` shows its address. It listens on all of the container's addresses, and is published on
  # loopback only.
  page:
    image: pgbody
    pull_policy: never
    depends_on:
      db:
        condition: service_healthy
    init: true
    entrypoint: ["pgbody", "serve", "--listen", "0.0.0.0", "--allow-remote", "--port", "${PGBODY_PAGE_PORT:-8642}"]
    environment:
      PGHOST: db
      PGUSER: postgres
      PGPASSWORD: ${POSTGRES_PASSWORD:-pgbody}
    ports:
      - "127.0.0.1:${PGBODY_PAGE_PORT:-8642}:${PGBODY_PAGE_PORT:-8642}"

volumes:
  data:
