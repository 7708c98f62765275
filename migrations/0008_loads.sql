ALTER TABLE jobs
  -- What became of its rows. Null in a rebuild, and in a job that is older than these counts.
  ADD COLUMN counts bigint[],
  -- The name of the file that it loads.
  ADD COLUMN file text,
  -- While a file is being stored: the advisory lock that its process holds.
  ADD COLUMN loader bigint,
  ADD COLUMN undoes uuid,
  ADD COLUMN undone_by uuid;
UPDATE jobs SET loader = 0 WHERE kind = 'index' AND stored < total AND failure IS NULL;

-- The records that one commit of a job changed, and the sequences that it gave them. With record_versions, it is all
-- that an undo needs. `batch` is the id that the commit had in the outbox.
CREATE TABLE job_writes (
  job uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
  batch bigint NOT NULL,
  first_sequence bigint NOT NULL,
  last_sequence bigint NOT NULL,
  records bigint[] NOT NULL,
  PRIMARY KEY (job, batch)
);

-- A member as it was before the grouping of these batches took it out of its entity.
CREATE TABLE moves (
  record bigint NOT NULL,
  first_batch bigint NOT NULL,
  last_batch bigint NOT NULL,
  entity bigint NOT NULL,
  since bigint NOT NULL,
  former bigint[],
  moved_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (record, last_batch)
);
CREATE INDEX ON moves (moved_at);

CREATE TABLE rejected_rows (
  job uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
  -- From 1, in the order of the file.
  position bigint NOT NULL,
  line bigint NOT NULL,
  detail text NOT NULL,
  -- JSON: its cells by their fields, as far as they could be read.
  cells text,
  PRIMARY KEY (job, position)
);

ALTER TABLE record_versions
  ADD COLUMN replaced_at timestamptz NOT NULL DEFAULT now(),
  -- An undo took it back, and put the version before it in its place.
  ADD COLUMN undone boolean NOT NULL DEFAULT false;
CREATE INDEX ON record_versions (replaced_at);

-- The entity that a deleted record was last in, so that erasing the entity finds it.
ALTER TABLE records ADD COLUMN left_entity bigint;
UPDATE records r SET left_entity = last.entity
FROM (SELECT DISTINCT ON (record) record, entity FROM changes, unnest(removed) record ORDER BY record, id DESC) last
WHERE r.id = last.record AND r.body IS NULL;
CREATE INDEX ON records (left_entity) WHERE left_entity IS NOT NULL;
CREATE INDEX ON redirects (entity);

-- Erased identities that are kept out, each as an HMAC under its schema's secret.
ALTER TABLE schemas ADD COLUMN suppression_secret bytea;
CREATE TABLE suppressions (
  record bigint PRIMARY KEY,
  digest bytea NOT NULL UNIQUE,
  suppressed_at timestamptz NOT NULL DEFAULT now()
);

-- pg_stats quotes a sample of each column's values. No query needs that of these, and naming a column's type again
-- drops what has been gathered. That of records.key is needed, and is gathered again when a key in it is erased.
ALTER TABLE records ALTER body SET STATISTICS 0, ALTER body TYPE text;
ALTER TABLE record_versions ALTER body SET STATISTICS 0, ALTER body TYPE text;
ALTER TABLE profiles ALTER content SET STATISTICS 0, ALTER content TYPE text, ALTER fault SET STATISTICS 0;
ALTER TABLE decisions ALTER note SET STATISTICS 0, ALTER note TYPE text;
ALTER TABLE index_entries ALTER term SET STATISTICS 0, ALTER term TYPE bytea;
ALTER TABLE rejected_rows ALTER detail SET STATISTICS 0, ALTER cells SET STATISTICS 0;
ALTER TABLE jobs ALTER file SET STATISTICS 0;
ANALYZE records (key);
