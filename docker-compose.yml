# docker compose up                          one server on port 2567, with its worlds in a volume
# docker compose --profile bots up           the same, with bots in it
# docker compose --profile cluster up nginx  two servers behind nginx on port 8080, with Redis and PostgreSQL
#
# Values come from the shell, or from a .env file beside this one. See .env.example and docs/deployment.md.

x-server: &server
  build: .
  restart: unless-stopped
  # The server gives up after 9.5 s.
  stop_grace_period: 15s

# A name with no value is passed on only if it is set. Every setting is here but HOST, PORT and DATA_DIR, which the
# image fixes.
x-settings: &settings
  ADMIN_TOKEN:
  JWT_SECRET:
  JWKS_URL:
  JWT_ISSUER:
  JWT_AUDIENCE:
  ALLOW_GUESTS:
  DATABASE_URL:
  REDIS_URL:
  PUBLIC_ADDRESS:
  WORLDS:
  MAX_PLAYERS:
  MAX_WORLDS:
  MAX_SAVED_WORLDS:
  PLAYERS_PER_ADDRESS:
  WORLDS_PER_ADDRESS:
  SAVED_WORLDS_PER_ADDRESS:
  JOINS_PER_MINUTE:
  MESSAGES_PER_SECOND:
  TRUSTED_PROXIES:
  GRACE_SECONDS:
  SAVE_INTERVAL_SECONDS:
  TRANSFER_TIMEOUT_SECONDS:
  TRANSFER_RETENTION_DAYS:
  MAX_TICK_SECONDS:
  VIEW_RADIUS:
  PAGE_DIR:
  PATCH_RATE:
  ADAPTIVE_PATCH_RATE:
  LOG_LEVEL:

x-cluster-server: &cluster-server
  <<: *server
  profiles: [cluster]
  networks: [front, back]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-cluster-settings: &cluster-settings
  <<: *settings
  DATABASE_URL: ${DATABASE_URL:-postgres://keelson@postgres/keelson}
  # For a URL with no password. Compose 1 cannot put one variable in the default of another.
  PGPASSWORD: ${POSTGRES_PASSWORD:-keelson}
  REDIS_URL: ${REDIS_URL:-redis://redis}
  TRUSTED_PROXIES: ${TRUSTED_PROXIES:-private}

services:
  keelson:
    <<: *server
    environment: *settings
    ports: ["${PORT:-2567}:2567"]
    volumes: ["data:/data"]

  bots:
    build: .
    profiles: [bots]
    command: ["bots", "--url", "http://127.0.0.1:2567"]
    environment:
      ADMIN_TOKEN:
    # On the server's own loopback, they are exempt from the limit on joins.
    network_mode: service:keelson
    healthcheck: { disable: true }
    depends_on:
      keelson: { condition: service_healthy }

  keelson-1:
    <<: *cluster-server
    environment:
      <<: *cluster-settings
      PUBLIC_ADDRESS: ${PUBLIC_HOST:-localhost:8080}/keelson-1

  keelson-2:
    <<: *cluster-server
    environment:
      <<: *cluster-settings
      PUBLIC_ADDRESS: ${PUBLIC_HOST:-localhost:8080}/keelson-2

  nginx:
    image: nginx:stable-alpine
    profiles: [cluster]
    restart: unless-stopped
    networks: [front]
    ports: ["8080:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      keelson-1: { condition: service_healthy }
      keelson-2: { condition: service_healthy }

  redis:
    image: redis:7-alpine
    profiles: [cluster]
    restart: unless-stopped
    networks: [back]
    # It holds only the list of live rooms, which the servers write again if it is lost.
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      retries: 15

  postgres:
    image: postgres:17-alpine
    profiles: [cluster]
    restart: unless-stopped
    networks: [back]
    environment:
      POSTGRES_USER: keelson
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-keelson}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the first start runs a passing server on the socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "keelson"]
      interval: 2s
      retries: 30

networks:
  front:
  back:
    internal: true

volumes:
  data:
  postgres:
