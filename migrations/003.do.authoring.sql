-- Users' text is kept as JSON in text columns, since jsonb cannot hold every character that JSON can.
CREATE TABLE rulewell_projects (
  id text PRIMARY KEY,
  created_at timestamptz NOT NULL DEFAULT now(),
  archived boolean NOT NULL DEFAULT false,
  name text NOT NULL,
  domain text NOT NULL,
  sources text NOT NULL,
  tests text NOT NULL,
  fields text NOT NULL
);

-- What was made of a project. Each request adds a row of its own, so two cannot lose each other's work.
-- `kind` is draft, discovery, publication or run. Only a run's row is ever changed, by the process that makes it.
CREATE TABLE rulewell_project_entries (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  project text NOT NULL REFERENCES rulewell_projects,
  kind text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  touched_at timestamptz NOT NULL DEFAULT now(),
  content text NOT NULL
);

CREATE INDEX rulewell_project_entries_project ON rulewell_project_entries (project, id);

-- `owner` is "project " and an id, or "domain " and a name.
CREATE TABLE rulewell_guidance (
  id text PRIMARY KEY,
  owner text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  content text NOT NULL
);

CREATE INDEX rulewell_guidance_owner ON rulewell_guidance (owner, created_at);
