-- Whatever adds, replaces or removes a file leaves its size here, so that storage has a history.
CREATE FUNCTION note_storage_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP <> 'INSERT' AND OLD.status = 'ready' THEN
    INSERT INTO storage_changes (account_id, entry_id, kind, bytes) VALUES (OLD.account_id, OLD.entry_id, OLD.kind, -OLD.size);
  END IF;
  IF TG_OP <> 'DELETE' AND NEW.status = 'ready' THEN
    INSERT INTO storage_changes (account_id, entry_id, kind, bytes) VALUES (NEW.account_id, NEW.entry_id, NEW.kind, NEW.size);
  END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER storage_added_or_removed AFTER INSERT OR DELETE ON assets
FOR EACH ROW EXECUTE FUNCTION note_storage_change();
--> statement-breakpoint
CREATE TRIGGER storage_changed AFTER UPDATE ON assets
FOR EACH ROW WHEN ((OLD.status, OLD.size) <> (NEW.status, NEW.size)) EXECUTE FUNCTION note_storage_change();
--> statement-breakpoint
INSERT INTO storage_changes (account_id, at, entry_id, kind, bytes)
SELECT account_id, created_at, entry_id, kind, size FROM assets WHERE status = 'ready';
