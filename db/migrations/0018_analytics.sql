CREATE TABLE "app_events" (
	"account_id" integer NOT NULL,
	"id" uuid NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"app_id" text NOT NULL,
	"app_version" text,
	"type" text NOT NULL,
	"data" jsonb NOT NULL,
	CONSTRAINT "app_events_account_id_id_pk" PRIMARY KEY("account_id","id")
);
--> statement-breakpoint
CREATE TABLE "playback_events" (
	"id" uuid NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"entry_id" uuid NOT NULL,
	"play_id" uuid NOT NULL,
	"viewer" bigint NOT NULL,
	"account_id" integer NOT NULL,
	"person" text,
	"device" text NOT NULL,
	"browser" text,
	"os" text,
	"country" text,
	"region" text,
	"domain" text,
	"type" text NOT NULL,
	"position" real,
	"amount" double precision,
	"is_rolled_up" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "playback_events_account_id_id_pk" PRIMARY KEY("account_id","id")
);
--> statement-breakpoint
CREATE TABLE "playback_roll_ups" (
	"at" timestamp (3) with time zone NOT NULL,
	"entry_id" uuid NOT NULL,
	"play_id" uuid NOT NULL,
	"viewer" bigint NOT NULL,
	"account_id" integer NOT NULL,
	"person" text,
	"device" text NOT NULL,
	"browser" text,
	"os" text,
	"country" text,
	"region" text,
	"domain" text,
	"speed" real NOT NULL,
	"seconds" double precision NOT NULL,
	"impressions" integer NOT NULL,
	"plays" integer NOT NULL,
	"reached25" integer NOT NULL,
	"reached50" integer NOT NULL,
	"reached75" integer NOT NULL,
	"reached100" integer NOT NULL,
	"seeks" integer NOT NULL,
	"speed_changes" integer NOT NULL,
	"caption_changes" integer NOT NULL,
	"fullscreens" integer NOT NULL,
	"shares" integer NOT NULL,
	"downloads" integer NOT NULL,
	"reports_opened" integer NOT NULL,
	"reports_sent" integer NOT NULL,
	CONSTRAINT "playback_roll_ups_pk" PRIMARY KEY("account_id","at","play_id","entry_id","viewer","speed")
);
--> statement-breakpoint
CREATE TABLE "served_bytes" (
	"account_id" integer NOT NULL,
	"at" timestamp (3) with time zone NOT NULL,
	"entry_id" uuid NOT NULL,
	"country" text NOT NULL,
	"bytes" bigint NOT NULL,
	CONSTRAINT "served_bytes_account_id_at_entry_id_country_pk" PRIMARY KEY("account_id","at","entry_id","country")
);
--> statement-breakpoint
CREATE TABLE "storage_changes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "storage_changes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"entry_id" uuid NOT NULL,
	"kind" text NOT NULL,
	"bytes" bigint NOT NULL
);
--> statement-breakpoint
ALTER TABLE "ingests" ADD COLUMN "is_from_url" boolean DEFAULT false NOT NULL;--> statement-breakpoint
CREATE INDEX "app_events_time" ON "app_events" USING btree ("account_id","at");--> statement-breakpoint
CREATE INDEX "playback_events_arrival" ON "playback_events" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "playback_events_waiting" ON "playback_events" USING btree ("account_id") WHERE not is_rolled_up;--> statement-breakpoint
CREATE INDEX "playback_roll_ups_entry" ON "playback_roll_ups" USING btree ("entry_id");--> statement-breakpoint
CREATE INDEX "playback_roll_ups_person" ON "playback_roll_ups" USING btree ("person") WHERE person is not null;--> statement-breakpoint
CREATE INDEX "storage_changes_time" ON "storage_changes" USING btree ("account_id","at");--> statement-breakpoint
CREATE INDEX "events_distribution" ON "events" USING btree ("account_id","created_at") WHERE type = 'entryDistribution.statusChanged';