-- It runs as the transaction commits, and the head stays locked until the commit shows. So an account's positions
-- appear in order, and a transaction that is merely slow holds up nobody. The first event numbers all the others.
CREATE OR REPLACE FUNCTION number_events() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  own bigint[];
  head event_heads;
BEGIN
  IF (SELECT position FROM events WHERE id = NEW.id) <> 0 THEN RETURN NULL; END IF;
  own := array(SELECT id FROM events WHERE account_id = NEW.account_id AND position = 0 AND id >= NEW.id ORDER BY id);
  INSERT INTO event_heads AS heads (account_id, position) VALUES (NEW.account_id, cardinality(own))
  ON CONFLICT (account_id) DO UPDATE SET position = heads.position + excluded.position RETURNING * INTO head;
  UPDATE events SET position = head.position - cardinality(own) + numbered.place
  FROM unnest(own) WITH ORDINALITY AS numbered (id, place) WHERE events.id = numbered.id;

  -- Commits that notify take turns across the whole server, so only those do that somebody waits for.
  IF head.followed_until > now() THEN PERFORM pg_notify('wakeups', 'events/' || NEW.account_id); END IF;
  IF EXISTS (SELECT FROM dispatch_cursors WHERE account_id = NEW.account_id) THEN
    PERFORM pg_notify('wakeups', 'dispatch');
  END IF;
  RETURN NULL;
END $$
-- Its plans are kept, and one that was made while the table was small would go on reading all of it.
SET enable_seqscan = off SET enable_mergejoin = off SET enable_hashjoin = off;
