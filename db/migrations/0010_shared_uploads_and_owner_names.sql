ALTER TABLE "uploads" ADD COLUMN "is_shared" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "uploads" ADD COLUMN "destination" jsonb;--> statement-breakpoint
ALTER TABLE "uploads" ADD COLUMN "is_taken" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "entries" ADD COLUMN "owner_name" text;--> statement-breakpoint
CREATE INDEX "entries_owner_name" ON "entries" USING btree ("account_id","owner_name");