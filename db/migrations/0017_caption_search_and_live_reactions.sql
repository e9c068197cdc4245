CREATE TABLE "caption_passages" (
	"asset_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"account_id" integer NOT NULL,
	"cues" jsonb NOT NULL,
	"words" "tsvector" NOT NULL,
	CONSTRAINT "caption_passages_asset_id_position_pk" PRIMARY KEY("asset_id","position")
);
--> statement-breakpoint
CREATE TABLE "live_reactions" (
	"entry_id" uuid NOT NULL,
	"reaction" text NOT NULL,
	"minute" timestamp (3) with time zone NOT NULL,
	"account_id" integer NOT NULL,
	"total" integer NOT NULL,
	CONSTRAINT "live_reactions_entry_id_reaction_minute_pk" PRIMARY KEY("entry_id","reaction","minute")
);
--> statement-breakpoint
ALTER TABLE "caption_passages" ADD CONSTRAINT "caption_passages_asset_id_assets_id_fk" FOREIGN KEY ("asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "caption_passages" ADD CONSTRAINT "caption_passages_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "live_reactions" ADD CONSTRAINT "live_reactions_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "live_reactions" ADD CONSTRAINT "live_reactions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "caption_passages_words" ON "caption_passages" USING gin ("words");