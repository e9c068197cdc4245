CREATE TABLE "label_suggestions" (
	"job_id" uuid NOT NULL,
	"talk_id" uuid NOT NULL,
	"account_id" integer NOT NULL,
	"suggested_labels" text[],
	"applied" boolean DEFAULT false NOT NULL,
	CONSTRAINT "label_suggestions_job_id_talk_id_pk" PRIMARY KEY("job_id","talk_id")
);
--> statement-breakpoint
CREATE TABLE "labelling_jobs" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"conference_id" uuid NOT NULL,
	"kind" text NOT NULL,
	"method" text,
	"create_labels" boolean NOT NULL,
	"apply" boolean NOT NULL,
	"status" text DEFAULT 'processing' NOT NULL,
	"talks_total" integer NOT NULL,
	"talks_analyzed" integer DEFAULT 0 NOT NULL,
	"labels_suggested" integer DEFAULT 0 NOT NULL,
	"labels_created" integer DEFAULT 0 NOT NULL,
	"labels_applied" integer DEFAULT 0 NOT NULL,
	"suggested_labels" jsonb,
	"error" jsonb,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "labels" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"description" text,
	"color" text,
	"is_ai_generated" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "talk_labels" (
	"talk_id" uuid NOT NULL,
	"label_id" uuid NOT NULL,
	"account_id" integer NOT NULL,
	"added_by_id" uuid,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "talk_labels_talk_id_label_id_pk" PRIMARY KEY("talk_id","label_id")
);
--> statement-breakpoint
CREATE TABLE "published_places" (
	"talk_id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"told" jsonb,
	"latest" jsonb,
	"first_edit_at" timestamp (3) with time zone,
	"due_at" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "schedule_slots" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"conference_id" uuid NOT NULL,
	"track_id" uuid NOT NULL,
	"talk_id" uuid,
	"starts_at" timestamp (3) with time zone NOT NULL,
	"ends_at" timestamp (3) with time zone NOT NULL,
	"overlaps_another" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "talk_followers" (
	"talk_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"account_id" integer NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "talk_followers_talk_id_user_id_pk" PRIMARY KEY("talk_id","user_id")
);
--> statement-breakpoint
CREATE TABLE "tracks" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"conference_id" uuid NOT NULL,
	"name" text NOT NULL,
	"description" text,
	"capacity" integer,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "conferences" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"short_name" text,
	"description" text,
	"location" text,
	"start_date" date NOT NULL,
	"end_date" date NOT NULL,
	"time_zone" text DEFAULT 'UTC' NOT NULL,
	"is_active" boolean DEFAULT false NOT NULL,
	"submissions_open_at" timestamp (3) with time zone,
	"submissions_close_at" timestamp (3) with time zone,
	"anonymous_review" boolean DEFAULT false NOT NULL,
	"hold_decisions" boolean DEFAULT false NOT NULL,
	"acceptance_deadline" timestamp (3) with time zone,
	"acceptance_days" integer DEFAULT 7 NOT NULL,
	"reminder_days" integer[] DEFAULT '{3,1}' NOT NULL,
	"offer_waiting_list" boolean DEFAULT false NOT NULL,
	"notice_templates" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"schedule_published" boolean DEFAULT true NOT NULL,
	"schedule_quiet_seconds" integer DEFAULT 300 NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "talk_ratings" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"talk_id" uuid NOT NULL,
	"reviewer_id" uuid NOT NULL,
	"rating" integer NOT NULL,
	"notes" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "talk_speakers" (
	"talk_id" uuid NOT NULL,
	"account_id" integer NOT NULL,
	"person_id" uuid NOT NULL,
	"user_id" uuid,
	"name" text,
	"bio" text,
	"position" integer NOT NULL,
	"starts_at" timestamp (3) with time zone,
	"ends_at" timestamp (3) with time zone,
	CONSTRAINT "talk_speakers_talk_id_person_id_pk" PRIMARY KEY("talk_id","person_id")
);
--> statement-breakpoint
CREATE TABLE "talks" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"conference_id" uuid NOT NULL,
	"guid" uuid NOT NULL,
	"number" integer NOT NULL,
	"import_key" text,
	"title" text NOT NULL,
	"subtitle" text,
	"short_summary" text NOT NULL,
	"long_description" text,
	"topic" text,
	"format" text,
	"language" text,
	"url" text,
	"links" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"slides" jsonb,
	"state" text NOT NULL,
	"held_state" text,
	"waiting_list_rank" integer,
	"acceptance_deadline" timestamp (3) with time zone,
	"owed_notice" text,
	"owes_place" boolean DEFAULT false NOT NULL,
	"last_told_at" timestamp (3) with time zone,
	"responded_at" timestamp (3) with time zone,
	"invitation_hash" text,
	"invitation_expires_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "deliveries" ADD COLUMN "sealed_values" text;--> statement-breakpoint
ALTER TABLE "label_suggestions" ADD CONSTRAINT "label_suggestions_job_id_labelling_jobs_id_fk" FOREIGN KEY ("job_id") REFERENCES "public"."labelling_jobs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "label_suggestions" ADD CONSTRAINT "label_suggestions_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "label_suggestions" ADD CONSTRAINT "label_suggestions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "labelling_jobs" ADD CONSTRAINT "labelling_jobs_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "labelling_jobs" ADD CONSTRAINT "labelling_jobs_conference_id_conferences_id_fk" FOREIGN KEY ("conference_id") REFERENCES "public"."conferences"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "labels" ADD CONSTRAINT "labels_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_labels" ADD CONSTRAINT "talk_labels_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_labels" ADD CONSTRAINT "talk_labels_label_id_labels_id_fk" FOREIGN KEY ("label_id") REFERENCES "public"."labels"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_labels" ADD CONSTRAINT "talk_labels_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "published_places" ADD CONSTRAINT "published_places_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "published_places" ADD CONSTRAINT "published_places_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedule_slots" ADD CONSTRAINT "schedule_slots_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedule_slots" ADD CONSTRAINT "schedule_slots_conference_id_conferences_id_fk" FOREIGN KEY ("conference_id") REFERENCES "public"."conferences"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedule_slots" ADD CONSTRAINT "schedule_slots_track_id_tracks_id_fk" FOREIGN KEY ("track_id") REFERENCES "public"."tracks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "schedule_slots" ADD CONSTRAINT "schedule_slots_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_followers" ADD CONSTRAINT "talk_followers_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_followers" ADD CONSTRAINT "talk_followers_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_followers" ADD CONSTRAINT "talk_followers_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tracks" ADD CONSTRAINT "tracks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "tracks" ADD CONSTRAINT "tracks_conference_id_conferences_id_fk" FOREIGN KEY ("conference_id") REFERENCES "public"."conferences"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "conferences" ADD CONSTRAINT "conferences_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_ratings" ADD CONSTRAINT "talk_ratings_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_ratings" ADD CONSTRAINT "talk_ratings_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_speakers" ADD CONSTRAINT "talk_speakers_talk_id_talks_id_fk" FOREIGN KEY ("talk_id") REFERENCES "public"."talks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_speakers" ADD CONSTRAINT "talk_speakers_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talk_speakers" ADD CONSTRAINT "talk_speakers_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talks" ADD CONSTRAINT "talks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "talks" ADD CONSTRAINT "talks_conference_id_conferences_id_fk" FOREIGN KEY ("conference_id") REFERENCES "public"."conferences"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "label_suggestions_talk" ON "label_suggestions" USING btree ("talk_id");--> statement-breakpoint
CREATE INDEX "labelling_jobs_account" ON "labelling_jobs" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE UNIQUE INDEX "labels_name" ON "labels" USING btree ("account_id",lower("name"));--> statement-breakpoint
CREATE INDEX "talk_labels_label" ON "talk_labels" USING btree ("label_id");--> statement-breakpoint
CREATE INDEX "published_places_due" ON "published_places" USING btree ("due_at") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "schedule_slots_conference" ON "schedule_slots" USING btree ("conference_id","starts_at");--> statement-breakpoint
CREATE INDEX "schedule_slots_track" ON "schedule_slots" USING btree ("track_id");--> statement-breakpoint
CREATE UNIQUE INDEX "schedule_slots_talk" ON "schedule_slots" USING btree ("talk_id");--> statement-breakpoint
CREATE INDEX "talk_followers_user" ON "talk_followers" USING btree ("user_id");--> statement-breakpoint
CREATE UNIQUE INDEX "tracks_name" ON "tracks" USING btree ("conference_id","name");--> statement-breakpoint
CREATE INDEX "conferences_account" ON "conferences" USING btree ("account_id");--> statement-breakpoint
CREATE UNIQUE INDEX "conferences_one_active" ON "conferences" USING btree ("account_id") WHERE is_active;--> statement-breakpoint
CREATE UNIQUE INDEX "talk_ratings_one_each" ON "talk_ratings" USING btree ("talk_id","reviewer_id");--> statement-breakpoint
CREATE INDEX "talk_speakers_person" ON "talk_speakers" USING btree ("person_id");--> statement-breakpoint
CREATE INDEX "talk_speakers_user" ON "talk_speakers" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "talks_account" ON "talks" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE UNIQUE INDEX "talks_guid" ON "talks" USING btree ("conference_id","guid");--> statement-breakpoint
CREATE UNIQUE INDEX "talks_number" ON "talks" USING btree ("conference_id","number");--> statement-breakpoint
CREATE INDEX "talks_invitation" ON "talks" USING btree ("invitation_hash") WHERE invitation_hash is not null;