-- What a person did in one step. It holds ids and field names, and no values but its note.
CREATE TABLE edits (
  id bigint PRIMARY KEY,
  kind text NOT NULL,
  author text NOT NULL,
  note text,
  made_at timestamptz NOT NULL DEFAULT now(),
  -- The records that it names, and the golden fields.
  records bigint[] NOT NULL,
  fields text[] NOT NULL,
  -- How many decisions it made as same and as different, and how many it withdrew.
  same integer NOT NULL,
  different integer NOT NULL,
  withdrawn integer NOT NULL,
  -- The schema's last change once it was made.
  last_change bigint NOT NULL,
  -- The members of the entities that it changed, as they were before. Undoing gives these ids back.
  earlier json NOT NULL,
  undone_by text,
  undone_at timestamptz
);
CREATE INDEX ON edits USING gin (records);
ALTER TABLE edits ALTER note SET STATISTICS 0;

-- The edits that made and withdrew a decision. Both are null in one that is older than edits.
ALTER TABLE decisions ADD COLUMN edit bigint, ADD COLUMN withdrawn_in bigint;
CREATE INDEX ON decisions (edit);
CREATE INDEX ON decisions (withdrawn_in) WHERE withdrawn_in IS NOT NULL;
CREATE INDEX ON decisions (a);

-- A person's value for a golden field. Of those in force for one holder and field, the highest id wins.
CREATE TABLE overrides (
  id bigint PRIMARY KEY,
  -- The id that it was set on, and the entity that this id leads to now.
  entity bigint NOT NULL,
  holder bigint NOT NULL,
  field text NOT NULL,
  -- JSON.
  value text NOT NULL,
  author text NOT NULL,
  note text,
  set_at timestamptz NOT NULL DEFAULT now(),
  edit bigint NOT NULL,
  withdrawn_in bigint
);
ALTER TABLE overrides ALTER value SET STATISTICS 0, ALTER note SET STATISTICS 0;
CREATE INDEX ON overrides (holder);
CREATE INDEX ON overrides (edit);
CREATE INDEX ON overrides (withdrawn_in) WHERE withdrawn_in IS NOT NULL;

-- In an event that overrides caused: their fields, who changed them and why.
ALTER TABLE changes ADD COLUMN overrides json;

-- A random sample of the pairs of records that shared an entity, a[n] < b[n]. Decisions judge it.
CREATE TABLE audits (
  id bigint PRIMARY KEY,
  author text NOT NULL,
  drawn_at timestamptz NOT NULL DEFAULT now(),
  population bigint NOT NULL,
  a bigint[] NOT NULL,
  b bigint[] NOT NULL
);
