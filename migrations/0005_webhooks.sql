-- For an updated event: the records whose content changed, and three numbers for each record that the entity had or has:
-- its id, and its sequence before and after (0: not in the entity). The golden fields that changed are found from these
-- when the event is read, so the feed still holds no values.
ALTER TABLE changes ADD COLUMN edited bigint[], ADD COLUMN versions bigint[];

-- A webhook is a place in its schema's change feed.
CREATE TABLE webhooks (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  schema_id integer NOT NULL REFERENCES schemas ON DELETE CASCADE,
  url text NOT NULL,
  secret text NOT NULL,
  author text NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  -- The last change that the receiver has taken.
  delivered_through bigint NOT NULL,
  delivered_at timestamptz,
  -- The message in hand and its last change. They are fixed before the first attempt, so that every attempt is the same.
  message uuid,
  message_through bigint,
  -- Attempts that have failed in a row, and why the last one did.
  failures integer NOT NULL DEFAULT 0,
  failure text,
  -- No attempt is made before this. Null once the receiver has said that it is gone.
  due_at timestamptz DEFAULT now()
);
