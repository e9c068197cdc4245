-- What Drizzle's table definitions cannot say.

-- Counters that a crash may reset need not wait for the disk on every request.
ALTER TABLE rate_limits SET UNLOGGED;
--> statement-breakpoint

-- Once per statement, and in order of status so that two writers cannot deadlock.
CREATE FUNCTION count_deliveries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN
    INSERT INTO delivery_counts AS counts
    SELECT bulk_message_id, status, count(*), sum(repeated::int) FROM new_rows GROUP BY 1, 2 ORDER BY 1, 2
    ON CONFLICT (bulk_message_id, status)
    DO UPDATE SET total = counts.total + excluded.total, repeated = counts.repeated + excluded.repeated;
  ELSE
    INSERT INTO delivery_counts AS counts
    SELECT bulk_message_id, status, sum(step), sum(step * repeated::int)
    FROM (
      SELECT bulk_message_id, status, repeated, 1 AS step FROM new_rows
      UNION ALL
      SELECT bulk_message_id, status, repeated, -1 FROM old_rows
    ) moves
    GROUP BY 1, 2 HAVING sum(step) <> 0 OR sum(step * repeated::int) <> 0 ORDER BY 1, 2
    ON CONFLICT (bulk_message_id, status)
    DO UPDATE SET total = counts.total + excluded.total, repeated = counts.repeated + excluded.repeated;
  END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_inserted AFTER INSERT ON deliveries
REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();
--> statement-breakpoint
CREATE TRIGGER count_updated AFTER UPDATE ON deliveries
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();
