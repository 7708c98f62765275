-- An ambiguous review's rivals, the best first. The best is a or b, and the other of the two is the record in doubt.
-- Where two records are each other's best rival, one of their two reviews has a > b.
ALTER TABLE reviews ADD COLUMN rivals bigint[];
