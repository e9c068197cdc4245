-- Trusted, so the owner of the database may create it.
CREATE EXTENSION IF NOT EXISTS btree_gist;
--> statement-breakpoint
ALTER TABLE schedule_slots ADD CONSTRAINT schedule_slots_no_overlap
  EXCLUDE USING gist (track_id WITH =, tstzrange(starts_at, ends_at) WITH &&) WHERE (NOT overlaps_another);
--> statement-breakpoint
ALTER TABLE talk_speakers ADD CONSTRAINT talk_speakers_one_room
  EXCLUDE USING gist (person_id WITH =, tstzrange(starts_at, ends_at) WITH &&) WHERE (starts_at IS NOT NULL);
