# POSTGRES_PASSWORD=… docker compose -f packaging/compose.yaml up
# The password goes into a URL, so keep to letters and digits.
# The server's log has the operator's sign-in link.
name: ludus

x-ludus: &ludus
  build: ..
  restart: unless-stopped
  environment:
    LUDUS_DATABASE_URL: postgres://ludus:${POSTGRES_PASSWORD:?}@database/ludus?sslmode=disable
  volumes: [data:/var/lib/ludus]
  depends_on:
    database: {condition: service_healthy}

services:
  server:
    <<: *ludus
    ports: ["127.0.0.1:7700:7700"]
  worker:
    <<: *ludus
    command: [worker]  # It restarts until the server has founded the community.
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: ludus
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, localhost, -U, ludus]
      interval: 2s
      start_period: 60s

volumes:
  data:
  database:
