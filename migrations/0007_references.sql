-- What records' referencing columns hold, as of their last grouping. A row names a record by its identity, so it waits
-- for one that has not arrived. It leads there from `record` or, where it has a `from_key`, from the record of that key
-- in the same table and system.
CREATE TABLE record_references (
  record bigint NOT NULL,
  type text COLLATE "C" NOT NULL,
  column_name text NOT NULL,
  table_name text COLLATE "C" NOT NULL,
  system text COLLATE "C" NOT NULL,
  key text COLLATE "C" NOT NULL,
  from_key text COLLATE "C"
);
ALTER TABLE record_references ALTER key SET STATISTICS 0, ALTER from_key SET STATISTICS 0;
CREATE INDEX ON record_references (record);
CREATE INDEX ON record_references (key, table_name, system);
CREATE INDEX ON record_references (from_key, table_name, system) WHERE from_key IS NOT NULL;

-- Each rival of an ambiguous record is related to it.
CREATE INDEX ON reviews USING gin (rivals) WITH (fastupdate = off) WHERE rivals IS NOT NULL;
