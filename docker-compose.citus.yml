# The service on a Citus coordinator with two nodes. docs/citus.md explains it.
x-citus: &citus
  image: citusdata/citus:13.2.0
  environment: &login
    POSTGRES_USER: rulewell
    POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    # The servers log in to each other with this.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
  command:
    - postgres
    # For moving a shard while it takes writes.
    - --wal_level=logical
    # Each of the service's connections to the coordinator makes one or more to each node.
    - --max_connections=200
    # These find a server that has vanished, and free the locks that it held.
    - --citus.node_connection_timeout=2000
    - --citus.node_conninfo=sslmode=prefer keepalives_idle=10 keepalives_interval=5 keepalives_count=3
    - --tcp_keepalives_idle=10
    - --tcp_keepalives_interval=5
    - --tcp_keepalives_count=3
  healthcheck:
    test: [CMD, pg_isready, --host, 127.0.0.1, --username, rulewell]
    interval: 5s
    retries: 20
  restart: unless-stopped

services:
  coordinator:
    <<: *citus
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["coordinator:/var/lib/postgresql/data"]

  node-1:
    <<: *citus
    volumes: ["node-1:/var/lib/postgresql/data"]

  node-2:
    <<: *citus
    volumes: ["node-2:/var/lib/postgresql/data"]

  # This and the next run once at each start, and change nothing after the first.
  add-nodes:
    image: citusdata/citus:13.2.0
    environment: *login
    entrypoint:
      - psql
      - postgres://rulewell@coordinator/rulewell
      - --command
      - >-
        SELECT citus_set_coordinator_host('coordinator', 5432);
        SELECT citus_add_node('node-1', 5432);
        SELECT citus_add_node('node-2', 5432);
    healthcheck: { disable: true }
    depends_on:
      coordinator: { condition: service_healthy }
      node-1: { condition: service_healthy }
      node-2: { condition: service_healthy }

  distribute:
    build: .
    command: [distribute]
    environment:
      DATABASE_URL: postgres://rulewell@coordinator/rulewell
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    healthcheck: { disable: true }
    depends_on:
      add-nodes: { condition: service_completed_successfully }

  rulewell:
    extends: { file: docker-compose.yml, service: rulewell }
    environment:
      DATABASE_URL: postgres://rulewell@coordinator/rulewell
    depends_on: !override
      distribute: { condition: service_completed_successfully }

volumes:
  coordinator:
  node-1:
  node-2:
