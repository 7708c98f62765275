-- An entity's page reads its own events.
CREATE INDEX ON changes (entity);
