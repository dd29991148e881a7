services:
  rulewell:
    build: .
    environment:
      RULEWELL_API_TOKEN: ${RULEWELL_API_TOKEN:?set RULEWELL_API_TOKEN}
      RULEWELL_ADMIN_TOKEN: ${RULEWELL_ADMIN_TOKEN:-}
      RULEWELL_CONSOLE: ${RULEWELL_CONSOLE:-}
      RULEWELL_DECISION_LOG: ${RULEWELL_DECISION_LOG:-}
      RULEWELL_RULESET_ROOT: /rulesets
      DATABASE_URL: postgres://rulewell@postgres/rulewell
      # Apart from the URL, so that the password may hold any character.
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - ./rulesets:/rulesets:ro
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 40s
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: rulewell
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rulewell]
      interval: 5s
      retries: 20
    restart: unless-stopped

volumes:
  postgres:
