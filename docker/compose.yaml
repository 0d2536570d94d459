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

volumes:
  data:
