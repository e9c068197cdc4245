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
CREATE TABLE "feeds" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"type" text NOT NULL,
	"description" text NOT NULL,
	"source" text NOT NULL,
	"entry_filter" jsonb NOT NULL,
	"order" text NOT NULL,
	"limit" integer NOT NULL,
	"flavor_params_id" integer,
	"landing_page" text,
	"site_url" text,
	"image_url" text,
	"language" text NOT NULL,
	"author" text,
	"owner_name" text,
	"owner_email" text,
	"categories" text[] NOT NULL,
	"explicit" boolean NOT NULL,
	"countries" text[] NOT NULL,
	"rating" text,
	"xslt" text,
	"xslt_engine" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "distribution_profiles" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "distribution_profiles_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"provider_type" text NOT NULL,
	"status" text DEFAULT 'disabled' NOT NULL,
	"submit_enabled" text DEFAULT 'manual' NOT NULL,
	"update_enabled" text DEFAULT 'manual' NOT NULL,
	"delete_enabled" text DEFAULT 'manual' NOT NULL,
	"report_enabled" text DEFAULT 'manual' NOT NULL,
	"distribute_trigger" text DEFAULT 'entryReady' NOT NULL,
	"required_flavor_params_ids" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"optional_flavor_params_ids" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"required_thumb_dimensions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"optional_thumb_dimensions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"required_caption_languages" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"auto_create_flavors" boolean DEFAULT false NOT NULL,
	"auto_create_thumb" boolean DEFAULT false NOT NULL,
	"sunrise_default_offset" integer,
	"sunset_default_offset" integer,
	"field_config_array" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"conditions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"xslt_engine" text DEFAULT 'libxslt' NOT NULL,
	"update_delay_seconds" integer DEFAULT 5 NOT NULL,
	"max_attempts" integer DEFAULT 12 NOT NULL,
	"max_parallel" integer DEFAULT 8 NOT NULL,
	"settings" jsonb NOT NULL,
	"sealed_settings" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"needs_authorization" boolean DEFAULT false NOT NULL,
	"quota_resets_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "entry_distributions" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "entry_distributions_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"distribution_profile_id" integer NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"dirty_status" text DEFAULT 'none' NOT NULL,
	"flavor_asset_ids" uuid[],
	"thumb_asset_ids" uuid[],
	"field_values" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"sunrise" timestamp (3) with time zone,
	"sunset" timestamp (3) with time zone,
	"remote_id" text,
	"validation_errors" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"error" jsonb,
	"plays" bigint,
	"views" bigint,
	"submitted_at" timestamp (3) with time zone,
	"reported_at" timestamp (3) with time zone,
	"phase" text DEFAULT 'send' NOT NULL,
	"phase_since" timestamp (3) with time zone,
	"sealed_handle" text,
	"last_commit" text,
	"memory" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"fingerprint" text,
	"attempts" integer DEFAULT 0 NOT NULL,
	"retry_at" timestamp (3) with time zone,
	"change_count" integer DEFAULT 0 NOT NULL,
	"compared_count" integer DEFAULT 0 NOT NULL,
	"changed_at" timestamp (3) with time zone,
	"dirty_since" timestamp (3) with time zone,
	"report_due_at" timestamp (3) with time zone,
	"after_removal" text DEFAULT 'rest' NOT NULL,
	"step_writes" integer DEFAULT 0 NOT NULL,
	"waiting_for" text,
	"wake_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "distribution_exchanges" (
	"distribution_id" integer NOT NULL,
	"action" text NOT NULL,
	"sent" text,
	"returned" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "distribution_exchanges_distribution_id_action_pk" PRIMARY KEY("distribution_id","action")
);
--> statement-breakpoint
CREATE TABLE "generic_actions" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "generic_actions_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"generic_provider_id" integer NOT NULL,
	"action" text NOT NULL,
	"protocol" text NOT NULL,
	"server_address" text NOT NULL,
	"remote_path" text DEFAULT '' NOT NULL,
	"remote_username" text,
	"sealed_password" text,
	"sealed_private_key" text,
	"trusted_certificate" text,
	"http_method" text,
	"idempotent" boolean DEFAULT false NOT NULL,
	"lookup_path" text,
	"xslt_engine" text,
	"mrss_transformer" text,
	"mrss_validator" text,
	"results_parser" text,
	"results_transformer" text,
	"editable_fields" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"mandatory_fields" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "generic_providers" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "generic_providers_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"is_default" boolean DEFAULT false NOT NULL,
	"required_flavor_params_ids" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"optional_flavor_params_ids" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"required_thumb_dimensions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"optional_thumb_dimensions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"editable_fields" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"mandatory_fields" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "host_keys" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"host" text NOT NULL,
	"port" integer NOT NULL,
	"fingerprint" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "discarded_files" (
	"key" text PRIMARY KEY NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "idempotency_keys" (
	"account_id" integer NOT NULL,
	"caller_id" text NOT NULL,
	"key" text NOT NULL,
	"fingerprint" text NOT NULL,
	"sealed_answer" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "idempotency_keys_pk" PRIMARY KEY("account_id","caller_id","key")
);
--> statement-breakpoint
CREATE TABLE "outbox" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "outbox_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"workflow_id" text NOT NULL,
	"command" jsonb NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"due_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"last_error" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "rate_limits" (
	"key" text PRIMARY KEY NOT NULL,
	"points" integer DEFAULT 0 NOT NULL,
	"expire" bigint
);
--> statement-breakpoint
CREATE TABLE "workflow_causes" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "workflow_causes_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"workflow_id" text NOT NULL,
	"depth" integer NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "automation_approvals" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"run_id" uuid NOT NULL,
	"step_number" integer NOT NULL,
	"title" text NOT NULL,
	"message" text NOT NULL,
	"approver_ids" uuid[] NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"answered_by" uuid,
	"comment" text,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "automation_runs" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"automation_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"status" text NOT NULL,
	"depth" integer NOT NULL,
	"event" json,
	"input" json,
	"scheduled_at" timestamp (3) with time zone,
	"start_position" bigint NOT NULL,
	"step_name" text NOT NULL,
	"step_number" integer DEFAULT 1 NOT NULL,
	"loops" json DEFAULT '{}'::json NOT NULL,
	"latest_steps" json DEFAULT '{}'::json NOT NULL,
	"grants" json NOT NULL,
	"wake_at" timestamp (3) with time zone,
	"error" json,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "automation_steps" (
	"account_id" integer NOT NULL,
	"run_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"name" text NOT NULL,
	"type" text NOT NULL,
	"status" text NOT NULL,
	"input" json,
	"result" json,
	"error" json,
	"failed_tries" integer DEFAULT 0 NOT NULL,
	"is_sending" boolean DEFAULT false NOT NULL,
	"in_doubt" boolean DEFAULT false NOT NULL,
	"due_at" timestamp (3) with time zone,
	"awaited_events" text[],
	"awaited_entity_id" text,
	"searched_to" bigint,
	"taken_position" bigint,
	"started_at" timestamp (3) with time zone NOT NULL,
	"finished_at" timestamp (3) with time zone,
	CONSTRAINT "automation_steps_run_id_number_pk" PRIMARY KEY("run_id","number")
);
--> statement-breakpoint
CREATE TABLE "automation_versions" (
	"account_id" integer NOT NULL,
	"automation_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"definition" json NOT NULL,
	"sealed_secrets" json NOT NULL,
	"author_type" text NOT NULL,
	"author_id" uuid NOT NULL,
	"proved_second_factor" boolean NOT NULL,
	"is_personal" boolean NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "automation_versions_automation_id_version_pk" PRIMARY KEY("automation_id","version")
);
--> statement-breakpoint
CREATE TABLE "automations" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"description" text,
	"enabled" boolean NOT NULL,
	"version" integer NOT NULL,
	"trigger_type" text NOT NULL,
	"listens_after" bigint DEFAULT 0 NOT NULL,
	"next_run_at" timestamp (3) with time zone,
	"trigger_error" json,
	"deleted_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "dispatch_cursors" (
	"account_id" integer PRIMARY KEY NOT NULL,
	"position" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "event_heads" (
	"account_id" integer PRIMARY KEY NOT NULL,
	"position" bigint DEFAULT 0 NOT NULL,
	"followed_until" timestamp (3) with time zone
);
--> statement-breakpoint
CREATE TABLE "events" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "events_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"position" bigint DEFAULT 0 NOT NULL,
	"type" text NOT NULL,
	"entity_type" text NOT NULL,
	"entity_id" text,
	"data" jsonb NOT NULL,
	"actor_type" text NOT NULL,
	"actor_id" text,
	"actor_depth" integer DEFAULT 0 NOT NULL,
	"client_id" text,
	"ip" text,
	"correlation_id" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "pending_reactions" (
	"account_id" integer NOT NULL,
	"event_id" bigint NOT NULL,
	"area" text NOT NULL,
	"entity_id" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "pending_reactions_event_id_area_pk" PRIMARY KEY("event_id","area")
);
--> statement-breakpoint
CREATE TABLE "webhook_attempts" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "webhook_attempts_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"webhook_id" uuid NOT NULL,
	"event_id" bigint NOT NULL,
	"event_type" text NOT NULL,
	"succeeded" boolean NOT NULL,
	"response_status" integer,
	"response_excerpt" text,
	"error" jsonb,
	"duration_ms" integer NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "webhook_deliveries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "webhook_deliveries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"webhook_id" uuid NOT NULL,
	"event_id" bigint NOT NULL,
	"event_type" text NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"first_attempt_at" timestamp (3) with time zone,
	"next_attempt_at" timestamp (3) with time zone DEFAULT now(),
	"error" jsonb,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "webhooks" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"url" text NOT NULL,
	"events" text[] NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"owner_type" text NOT NULL,
	"owner_id" uuid NOT NULL,
	"contact_email" text,
	"sealed_secret" text NOT NULL,
	"sealed_previous_secret" text,
	"previous_secret_expires_at" timestamp (3) with time zone,
	"status" text DEFAULT 'enabled' NOT NULL,
	"disabled_reason" jsonb,
	"owed_notice_id" uuid,
	"after_position" bigint NOT NULL,
	"failing_since" timestamp (3) with time zone,
	"rests_until" timestamp (3) with time zone,
	"is_awake" boolean DEFAULT false NOT NULL,
	"redelivery" jsonb,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app_tokens" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"sealed_token" text NOT NULL,
	"hash_type" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"expires_at" timestamp (3) with time zone,
	"session_type" text NOT NULL,
	"session_user_name" text,
	"session_seconds" integer NOT NULL,
	"session_privileges" text DEFAULT '' NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "kaltura_secrets" (
	"account_id" integer PRIMARY KEY NOT NULL,
	"sealed_admin_secret" text NOT NULL,
	"user_secret_hash" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "kaltura_session_marks" (
	"account_id" integer NOT NULL,
	"key" text NOT NULL,
	"actions_used" integer DEFAULT 0 NOT NULL,
	"is_ended" boolean DEFAULT false NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "kaltura_session_marks_account_id_key_pk" PRIMARY KEY("account_id","key")
);
--> statement-breakpoint
CREATE TABLE "links" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"purpose" text NOT NULL,
	"channel" text DEFAULT 'email' NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"email" text NOT NULL,
	"user_id" uuid,
	"return_to" text,
	"request_id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"token_hash" text NOT NULL,
	"code_hash" text,
	"sealed_code_key" text,
	"wrong_codes" integer DEFAULT 0 NOT NULL,
	"sealed_secrets" text,
	"send_attempts" integer DEFAULT 0 NOT NULL,
	"reason" jsonb,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"sent_at" timestamp (3) with time zone,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "links_token" UNIQUE("token_hash")
);
--> statement-breakpoint
CREATE TABLE "sign_in_templates" (
	"account_id" integer NOT NULL,
	"kind" text NOT NULL,
	"subject" text NOT NULL,
	"body" text NOT NULL,
	CONSTRAINT "sign_in_templates_account_id_kind_pk" PRIMARY KEY("account_id","kind")
);
--> statement-breakpoint
CREATE TABLE "sign_in_challenges" (
	"token_hash" text PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"method" text NOT NULL,
	"return_to" text,
	"privileges" text,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "recovery_codes" (
	"user_id" uuid NOT NULL,
	"code_hash" text NOT NULL,
	CONSTRAINT "recovery_codes_user_id_code_hash_pk" PRIMARY KEY("user_id","code_hash")
);
--> statement-breakpoint
CREATE TABLE "second_factors" (
	"user_id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"sealed_secret" text NOT NULL,
	"enabled_at" timestamp (3) with time zone,
	"last_step" integer DEFAULT 0 NOT NULL,
	"wrong_codes" integer DEFAULT 0 NOT NULL,
	"locked_until" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "custom_roles" (
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"permissions" text[] NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "custom_roles_account_id_name_pk" PRIMARY KEY("account_id","name")
);
--> statement-breakpoint
CREATE TABLE "password_failures" (
	"account_id" integer NOT NULL,
	"address_hash" text NOT NULL,
	"failures" integer DEFAULT 0 NOT NULL,
	"expires_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "password_failures_account_id_address_hash_pk" PRIMARY KEY("account_id","address_hash")
);
--> statement-breakpoint
CREATE TABLE "passwords" (
	"user_id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"hash" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "refresh_tokens" (
	"hash" text PRIMARY KEY NOT NULL,
	"session_id" uuid NOT NULL,
	"used_at" timestamp (3) with time zone,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "role_grants" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"role" text NOT NULL,
	"target_type" text,
	"target_id" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "role_grants_once" UNIQUE NULLS NOT DISTINCT("user_id","role","target_type","target_id")
);
--> statement-breakpoint
CREATE TABLE "sessions" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"method" text NOT NULL,
	"ip" text,
	"user_agent" text,
	"second_factor_at" timestamp (3) with time zone,
	"privileges" text,
	"actions_used" integer DEFAULT 0 NOT NULL,
	"oauth_grant_id" uuid,
	"scopes" text[],
	"refreshed_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "signing_keys" (
	"id" text PRIMARY KEY NOT NULL,
	"public_jwk" jsonb NOT NULL,
	"sealed_private_jwk" text NOT NULL,
	"is_current" boolean DEFAULT true NOT NULL,
	"retired_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "accounts" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "accounts_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 101 CACHE 1),
	"name" text NOT NULL,
	"is_default" boolean DEFAULT false NOT NULL,
	"settings" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "api_keys" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"prefix" text NOT NULL,
	"secret_hash" text NOT NULL,
	"scopes" text[] NOT NULL,
	"expires_at" timestamp (3) with time zone,
	"revoked_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "api_keys_secret" UNIQUE("secret_hash")
);
--> statement-breakpoint
CREATE TABLE "apps" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"type" text,
	"custom_id" text,
	"status" text DEFAULT 'enabled' NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "group_members" (
	"group_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	CONSTRAINT "group_members_group_id_user_id_pk" PRIMARY KEY("group_id","user_id")
);
--> statement-breakpoint
CREATE TABLE "groups" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"display_name" text,
	"description" text,
	"status" text DEFAULT 'active' NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "imports" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"group_id" uuid,
	"status" text DEFAULT 'pending' NOT NULL,
	"file_key" text NOT NULL,
	"file_size" bigint NOT NULL,
	"options" jsonb NOT NULL,
	"format" text,
	"encoding" text,
	"separator" text,
	"sheet" text,
	"columns" jsonb,
	"counts" jsonb DEFAULT '{"rows":0,"created":0,"updated":0,"duplicates":0,"rejected":0}'::jsonb NOT NULL,
	"progress" integer DEFAULT 0 NOT NULL,
	"error" jsonb,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "opt_outs" (
	"account_id" integer NOT NULL,
	"email" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "opt_outs_account_id_email_pk" PRIMARY KEY("account_id","email")
);
--> statement-breakpoint
CREATE TABLE "import_rejected_rows" (
	"import_id" uuid NOT NULL,
	"line" integer NOT NULL,
	"account_id" integer NOT NULL,
	"code" text NOT NULL,
	"reason" text NOT NULL,
	"text" text NOT NULL,
	CONSTRAINT "import_rejected_rows_import_id_line_pk" PRIMARY KEY("import_id","line")
);
--> statement-breakpoint
CREATE TABLE "users" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"email" text NOT NULL,
	"status" text DEFAULT 'active' NOT NULL,
	"external_id" text,
	"first_name" text,
	"last_name" text,
	"full_name" text,
	"prefix" text,
	"pronouns" text,
	"user_type" text,
	"screen_name" text,
	"date_of_birth" date,
	"gender" text,
	"thumbnail_url" text,
	"description" text,
	"title" text,
	"country" text,
	"company" text,
	"department" text,
	"state" text,
	"city" text,
	"zip" text,
	"attributes" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"phone" text,
	"magic_link_enabled" boolean DEFAULT true NOT NULL,
	"email_verified_at" timestamp (3) with time zone,
	"first_verified_at" timestamp (3) with time zone,
	"last_login_at" timestamp (3) with time zone,
	"links_voided_at" timestamp (3) with time zone,
	"last_import_id" uuid,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "attachment_uploads" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"uploader_id" uuid,
	"communication_id" uuid,
	"file_key" text NOT NULL,
	"filename" text NOT NULL,
	"file_type" text NOT NULL,
	"file_size" integer NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "channel_sends" (
	"communication_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"channel" text NOT NULL,
	"account_id" integer NOT NULL,
	"position" integer NOT NULL,
	"timing" text NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"reason" jsonb,
	"planned_at" timestamp (3) with time zone NOT NULL,
	"due_at" timestamp (3) with time zone,
	"attempts" integer DEFAULT 0 NOT NULL,
	"bulk_message_id" uuid,
	"provider_reference" text,
	"reached_subscriptions" uuid[],
	"sent_at" timestamp (3) with time zone,
	"delivered_at" timestamp (3) with time zone,
	CONSTRAINT "channel_sends_communication_id_user_id_channel_pk" PRIMARY KEY("communication_id","user_id","channel")
);
--> statement-breakpoint
CREATE TABLE "communications" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"type" text NOT NULL,
	"priority" text DEFAULT 'normal' NOT NULL,
	"sender_id" uuid,
	"audience" jsonb NOT NULL,
	"channels" text[] NOT NULL,
	"subject" text NOT NULL,
	"content" text NOT NULL,
	"words" "tsvector" NOT NULL,
	"attachments" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"schedule_change" jsonb,
	"thread_id" uuid NOT NULL,
	"parent_message_id" uuid,
	"conference_id" text,
	"session_id" text,
	"action_required" boolean DEFAULT false NOT NULL,
	"action_type" text,
	"action_url" text,
	"expires_at" timestamp (3) with time zone,
	"status" text NOT NULL,
	"error" jsonb,
	"scheduled_send_time" timestamp (3) with time zone,
	"actual_send_time" timestamp (3) with time zone,
	"recipient_count" integer DEFAULT 0 NOT NULL,
	"last_recipient_id" uuid,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inbox_items" (
	"communication_id" uuid NOT NULL,
	"user_id" uuid NOT NULL,
	"id" uuid DEFAULT gen_random_uuid() NOT NULL,
	"account_id" integer NOT NULL,
	"number" integer NOT NULL,
	"in_app" boolean NOT NULL,
	"notification_read_at" timestamp (3) with time zone,
	"message_read_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "inbox_items_communication_id_user_id_pk" PRIMARY KEY("communication_id","user_id")
);
--> statement-breakpoint
CREATE TABLE "inboxes" (
	"user_id" uuid PRIMARY KEY NOT NULL,
	"last_number" integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE "notification_preferences" (
	"user_id" uuid PRIMARY KEY NOT NULL,
	"channels" jsonb NOT NULL,
	"email_timing" text NOT NULL,
	"unread_minutes" integer NOT NULL,
	"digest_time" text NOT NULL,
	"time_zone" text NOT NULL,
	"urgent_at_once" boolean NOT NULL
);
--> statement-breakpoint
CREATE TABLE "push_subscriptions" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"session_id" uuid NOT NULL,
	"endpoint" text NOT NULL,
	"sealed_keys" text NOT NULL,
	"user_agent" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "vapid_keys" (
	"id" integer PRIMARY KEY DEFAULT 1 NOT NULL,
	"public_key" text NOT NULL,
	"sealed_private_key" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "ingests" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"status" text NOT NULL,
	"sealed_url" text,
	"is_from_url" boolean DEFAULT false NOT NULL,
	"part_keys" text[] DEFAULT '{}' NOT NULL,
	"source_key" text NOT NULL,
	"flavor_params_ids" integer[] NOT NULL,
	"probe" jsonb,
	"recipes" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"made" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"error" jsonb,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "uploads" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"started_by" text NOT NULL,
	"is_shared" boolean DEFAULT false NOT NULL,
	"file_name" text,
	"size" bigint,
	"received" bigint DEFAULT 0 NOT NULL,
	"parts" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"destination" jsonb,
	"is_taken" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "assets" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"kind" text NOT NULL,
	"status" text NOT NULL,
	"flavor_params_id" integer,
	"is_derived" boolean DEFAULT false NOT NULL,
	"at_second" double precision,
	"file_key" text NOT NULL,
	"size" bigint DEFAULT 0 NOT NULL,
	"extension" text NOT NULL,
	"content_type" text NOT NULL,
	"width" integer,
	"height" integer,
	"bitrate" integer,
	"encoding" text,
	"language" text,
	"label" text,
	"is_default" boolean DEFAULT false NOT NULL,
	"error" jsonb,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "categories" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "categories_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"parent_id" integer,
	"name" text NOT NULL,
	"full_name" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"reference_id" text,
	"moderation" boolean DEFAULT false NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "category_entries" (
	"account_id" integer NOT NULL,
	"category_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"status" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "category_entries_category_id_entry_id_pk" PRIMARY KEY("category_id","entry_id")
);
--> statement-breakpoint
CREATE TABLE "entries" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"tags" text[] DEFAULT '{}' NOT NULL,
	"owner_id" uuid,
	"owner_name" text,
	"created_by_key_id" uuid,
	"reference_id" text,
	"metadata" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"media_type" text,
	"status" text DEFAULT 'noContent' NOT NULL,
	"duration" double precision,
	"starts_at" timestamp (3) with time zone,
	"ends_at" timestamp (3) with time zone,
	"ingest_id" uuid,
	"revision" integer DEFAULT 0 NOT NULL,
	"moderation_status" text NOT NULL,
	"moderation_count" integer DEFAULT 0 NOT NULL,
	"appealed_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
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
CREATE TABLE "deliveries" (
	"bulk_message_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid,
	"email" text,
	"sealed_values" text,
	"status" text DEFAULT 'sending' NOT NULL,
	"due_at" timestamp (3) with time zone,
	"claimed_in_round" integer,
	"attempts" integer DEFAULT 0 NOT NULL,
	"repeated" boolean DEFAULT false NOT NULL,
	"error_code" text,
	"detail" text,
	"provider_id" uuid,
	"report" text,
	"reported_at" timestamp (3) with time zone,
	"reports_void_until" timestamp (3) with time zone,
	"opened_at" timestamp (3) with time zone,
	"clicked_at" timestamp (3) with time zone,
	"spam_reported_at" timestamp (3) with time zone,
	"unsubscribed_at" timestamp (3) with time zone,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "deliveries_bulk_message_id_position_pk" PRIMARY KEY("bulk_message_id","position")
);
--> statement-breakpoint
CREATE TABLE "delivery_counts" (
	"bulk_message_id" uuid NOT NULL,
	"status" text NOT NULL,
	"total" integer NOT NULL,
	"repeated" integer NOT NULL,
	"waiting" integer DEFAULT 0 NOT NULL,
	"opened" integer DEFAULT 0 NOT NULL,
	"clicked" integer DEFAULT 0 NOT NULL,
	"spam_reported" integer DEFAULT 0 NOT NULL,
	"unsubscribed" integer DEFAULT 0 NOT NULL,
	CONSTRAINT "delivery_counts_bulk_message_id_status_pk" PRIMARY KEY("bulk_message_id","status")
);
--> statement-breakpoint
CREATE TABLE "subscription_choices" (
	"account_id" integer NOT NULL,
	"email" text NOT NULL,
	"unsubscribe_group" text NOT NULL,
	"unsubscribed" boolean NOT NULL,
	"chosen_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "subscription_choices_account_id_email_unsubscribe_group_pk" PRIMARY KEY("account_id","email","unsubscribe_group")
);
--> statement-breakpoint
CREATE TABLE "suppressions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"account_id" integer NOT NULL,
	"email" text NOT NULL,
	"reason" text NOT NULL,
	"detail" text,
	"bulk_message_id" uuid,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_provider_assignments" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"app_guid" uuid NOT NULL,
	"email_provider_id" uuid NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_provider_rates" (
	"provider_id" text PRIMARY KEY NOT NULL,
	"booked_until" double precision NOT NULL,
	"singles_booked_until" double precision DEFAULT 0 NOT NULL,
	"leases" jsonb DEFAULT '{}'::jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_providers" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text,
	"type" text NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"account_wide" boolean DEFAULT true NOT NULL,
	"fallback_provider_id" text,
	"sealed_secret" text,
	"smtp" jsonb,
	"override_residency" text,
	"sendgrid_webhook_key" text,
	"domains" text[] DEFAULT '{}' NOT NULL,
	"default_sender" text,
	"unsubscribe_click_tracking" boolean DEFAULT false NOT NULL,
	"rate_per_second" double precision,
	"connections" integer DEFAULT 10 NOT NULL,
	"outage" jsonb,
	"rests_until" timestamp (3) with time zone,
	"version" integer DEFAULT 1 NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sender_domains" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"email_provider_id" uuid,
	"type" text NOT NULL,
	"domain" text NOT NULL,
	"subdomain" text,
	"status" text DEFAULT 'pending' NOT NULL,
	"records" jsonb NOT NULL,
	"send_grid_id" text,
	"dkim_selector" text,
	"sealed_dkim_key" text,
	"checked_at" timestamp (3) with time zone,
	"activated_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "sender_domains_name" UNIQUE NULLS NOT DISTINCT("account_id","domain","subdomain","email_provider_id")
);
--> statement-breakpoint
CREATE TABLE "delivery_reports" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"bulk_message_id" uuid,
	"session" text,
	"status" text DEFAULT 'pending' NOT NULL,
	"rows" integer DEFAULT 0 NOT NULL,
	"progress" integer DEFAULT 0 NOT NULL,
	"file_size" bigint,
	"error" jsonb,
	"expires_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "bulk_message_attachments" (
	"bulk_message_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"account_id" integer NOT NULL,
	"file_name" text NOT NULL,
	"mime_type" text NOT NULL,
	"disposition" text NOT NULL,
	"content_id" text,
	"content" text NOT NULL,
	CONSTRAINT "bulk_message_attachments_bulk_message_id_position_pk" PRIMARY KEY("bulk_message_id","position")
);
--> statement-breakpoint
CREATE TABLE "bulk_messages" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"app_guid" uuid,
	"purpose" text DEFAULT 'send' NOT NULL,
	"template_id" uuid,
	"template_version" integer,
	"unsubscribe_groups" text[] DEFAULT '{}' NOT NULL,
	"content" jsonb NOT NULL,
	"shared_values" jsonb NOT NULL,
	"personal_tokens" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"track_opens" boolean DEFAULT true NOT NULL,
	"track_clicks" boolean DEFAULT true NOT NULL,
	"on_missing_value" text NOT NULL,
	"receiver_type" text NOT NULL,
	"user_ids" text[] NOT NULL,
	"group_ids" uuid[] NOT NULL,
	"filter" jsonb,
	"session" text,
	"admin_tags" text DEFAULT '' NOT NULL,
	"send_at" timestamp (3) with time zone,
	"deadline" timestamp (3) with time zone,
	"rate_per_second" double precision,
	"status" text NOT NULL,
	"error" jsonb,
	"warning" jsonb,
	"hold" jsonb,
	"round" integer DEFAULT 0 NOT NULL,
	"settled_round" integer DEFAULT 0 NOT NULL,
	"started_at" timestamp (3) with time zone,
	"frozen_at" timestamp (3) with time zone,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "email_template_versions" (
	"template_id" uuid NOT NULL,
	"version" integer NOT NULL,
	"account_id" integer NOT NULL,
	"content" jsonb NOT NULL,
	"unsubscribe_groups" text[] NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "email_template_versions_template_id_version_pk" PRIMARY KEY("template_id","version")
);
--> statement-breakpoint
CREATE TABLE "email_templates" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"app_guid" uuid,
	"name" text NOT NULL,
	"description" text,
	"subject" text NOT NULL,
	"body" text NOT NULL,
	"msg_params_map" jsonb NOT NULL,
	"to_attribute_path" text NOT NULL,
	"from" text,
	"from_name" text,
	"cc" text,
	"bcc" text,
	"custom_headers" jsonb NOT NULL,
	"unsubscribe_groups" text[] DEFAULT '{}' NOT NULL,
	"admin_tags" text DEFAULT '' NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "spent_mail_links" (
	"bulk_message_id" uuid NOT NULL,
	"position" integer NOT NULL,
	"token" text NOT NULL,
	"account_id" integer NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL,
	CONSTRAINT "spent_mail_links_bulk_message_id_position_token_pk" PRIMARY KEY("bulk_message_id","position","token")
);
--> statement-breakpoint
CREATE TABLE "group_opt_outs" (
	"account_id" integer NOT NULL,
	"email" text NOT NULL,
	"unsubscribe_group" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "group_opt_outs_account_id_email_unsubscribe_group_pk" PRIMARY KEY("account_id","email","unsubscribe_group")
);
--> statement-breakpoint
CREATE TABLE "unsubscribe_uris" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"app_guid" uuid NOT NULL,
	"uri" text NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_allow_lists" (
	"account_id" integer PRIMARY KEY NOT NULL,
	"words" text[] NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_catalog_items" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_catalog_items_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 100 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"policy_ids" integer[] DEFAULT '{}' NOT NULL,
	"rule_ids" integer[] DEFAULT '{}' NOT NULL,
	"price_per_minute" double precision,
	"turn_around_minutes" integer
);
--> statement-breakpoint
CREATE TABLE "moderation_policies" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_policies_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 100 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"type" text NOT NULL,
	"rule_confs" jsonb NOT NULL,
	"threshold" double precision NOT NULL,
	"run_on_attributes" text[] NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_rules" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_rules_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 100 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"rule" text NOT NULL,
	"tags" text[] DEFAULT '{}' NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_profiles" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_profiles_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"enabled" boolean DEFAULT true NOT NULL,
	"is_default" boolean DEFAULT false NOT NULL,
	"requires_approval" boolean DEFAULT false NOT NULL,
	"bridge" boolean DEFAULT false NOT NULL,
	"reject_on_local_findings" boolean DEFAULT false NOT NULL,
	"rules" jsonb DEFAULT '[]'::jsonb NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_decisions" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_decisions_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"action" text NOT NULL,
	"reason" text,
	"category_id" integer,
	"task_id" integer,
	"actor_type" text NOT NULL,
	"actor_id" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "flags" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "flags_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"flag_type" text NOT NULL,
	"comments" text DEFAULT '' NOT NULL,
	"user_id" uuid,
	"status" text DEFAULT 'pending' NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_notices" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"kind" text NOT NULL,
	"recipient" text NOT NULL,
	"topic" text NOT NULL,
	"title" text NOT NULL,
	"detail" text NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "moderation_step_results" (
	"task_id" integer NOT NULL,
	"key" text NOT NULL,
	"result" jsonb NOT NULL,
	CONSTRAINT "moderation_step_results_task_id_key_pk" PRIMARY KEY("task_id","key")
);
--> statement-breakpoint
CREATE TABLE "moderation_task_parts" (
	"task_id" integer NOT NULL,
	"piece" text NOT NULL,
	"part" jsonb NOT NULL,
	CONSTRAINT "moderation_task_parts_task_id_piece_pk" PRIMARY KEY("task_id","piece")
);
--> statement-breakpoint
CREATE TABLE "moderation_tasks" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "moderation_tasks_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"account_id" integer NOT NULL,
	"entry_id" uuid NOT NULL,
	"status" text NOT NULL,
	"catalog_item_id" integer NOT NULL,
	"profile_id" integer,
	"trigger" text,
	"policy_ids" integer[] NOT NULL,
	"rule_ids" integer[] NOT NULL,
	"category_ids" integer[] NOT NULL,
	"plan" jsonb NOT NULL,
	"entry_revision" integer NOT NULL,
	"last_decision_id" bigint NOT NULL,
	"scheduled_at" timestamp (3) with time zone,
	"started_at" timestamp (3) with time zone,
	"finished_at" timestamp (3) with time zone,
	"report" jsonb,
	"outcome" text,
	"actions" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"reason" text,
	"error" jsonb,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "app_subscriptions" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"privileges" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"app_guid" uuid NOT NULL,
	"auth_profile_ids" uuid[] NOT NULL,
	"app_landing_page" text NOT NULL,
	"app_error_page" text NOT NULL,
	"redirect_method" text DEFAULT 'HTTP-POST' NOT NULL,
	"permission_list" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"permission_list_status" text DEFAULT 'none' NOT NULL,
	"attribute_permission_list_status" text DEFAULT 'none' NOT NULL,
	"issues_ks" boolean DEFAULT false NOT NULL,
	"user_groups_sync_all" boolean
);
--> statement-breakpoint
CREATE TABLE "auth_profiles" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"name" text NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"privileges" text,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"description" text,
	"provider_type" text DEFAULT 'other' NOT NULL,
	"auth_strategy" text NOT NULL,
	"auth_strategy_config" jsonb NOT NULL,
	"sealed_client_secret" text,
	"sealed_private_key" text,
	"sp_certificate" text,
	"is_admin_profile" boolean DEFAULT false NOT NULL,
	"create_new_user" boolean DEFAULT false NOT NULL,
	"user_id_attribute" text NOT NULL,
	"user_attribute_mappings" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"groups_attribute" text,
	"split_groups_on_commas" boolean DEFAULT false NOT NULL,
	"create_new_groups" boolean DEFAULT false NOT NULL,
	"remove_from_existing_groups" boolean DEFAULT false NOT NULL,
	"user_groups_sync_all" boolean DEFAULT false NOT NULL,
	"user_group_mappings" jsonb,
	"sync_delay_timeout_min" integer DEFAULT 0 NOT NULL,
	"email_domains" text[] DEFAULT '{}' NOT NULL,
	"organization_ids" text[] DEFAULT '{}' NOT NULL
);
--> statement-breakpoint
CREATE TABLE "group_syncs" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"auth_profile_id" uuid NOT NULL,
	"groups" text[] NOT NULL,
	"are_provider_names" boolean NOT NULL,
	"create_new_groups" boolean NOT NULL,
	"remove_from_existing_groups" boolean NOT NULL,
	"due_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "outside_identities" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"provider" text NOT NULL,
	"subject" text NOT NULL,
	"email" text,
	"is_unproved" boolean DEFAULT false NOT NULL,
	"last_used_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sso_login_states" (
	"hash" text PRIMARY KEY NOT NULL,
	"login_id" uuid NOT NULL,
	"awaits" text NOT NULL,
	"browser_hash" text,
	"sealed_content" text,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sso_logout_states" (
	"hash" text PRIMARY KEY NOT NULL,
	"return_to" text NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sso_seen_messages" (
	"hash" text PRIMARY KEY NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sso_logins" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"auth_profile_id" uuid NOT NULL,
	"app_guid" uuid NOT NULL,
	"status" text DEFAULT 'started' NOT NULL,
	"user_id" uuid,
	"email" text,
	"subject" text,
	"claim_names" text[] DEFAULT '{}' NOT NULL,
	"steps" jsonb NOT NULL,
	"error" jsonb,
	"group_sync_id" uuid,
	"expires_at" timestamp (3) with time zone NOT NULL,
	"finished_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sso_sessions" (
	"session_id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"auth_profile_id" uuid NOT NULL,
	"app_guid" uuid NOT NULL,
	"issuer" text,
	"name_id_hash" text,
	"provider_session_id" text,
	"sealed_logout_hint" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "oauth_clients" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"type" text NOT NULL,
	"status" text DEFAULT 'enabled' NOT NULL,
	"name" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"home_page_url" text,
	"redirect_uris" text[] NOT NULL,
	"browser_origins" text[] NOT NULL,
	"scopes" text[] NOT NULL,
	"secret_hash" text,
	"previous_secret_hash" text,
	"previous_secret_expires_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "oauth_codes" (
	"hash" text PRIMARY KEY NOT NULL,
	"grant_id" uuid NOT NULL,
	"redirect_uri" text NOT NULL,
	"scopes" text[] NOT NULL,
	"code_challenge" text NOT NULL,
	"second_factor_at" timestamp (3) with time zone,
	"session_id" uuid,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "oauth_grants" (
	"id" uuid PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"user_id" uuid NOT NULL,
	"client_id" uuid NOT NULL,
	"scopes" text[] NOT NULL,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "oauth_grants_once" UNIQUE("user_id","client_id")
);
--> statement-breakpoint
CREATE TABLE "oauth_requests" (
	"hash" text PRIMARY KEY NOT NULL,
	"account_id" integer NOT NULL,
	"client_id" uuid NOT NULL,
	"redirect_uri" text NOT NULL,
	"scopes" text[] NOT NULL,
	"state" text,
	"code_challenge" text NOT NULL,
	"always_ask" boolean NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "social_logins" (
	"token_hash" text PRIMARY KEY NOT NULL,
	"stage" text NOT NULL,
	"account_id" integer NOT NULL,
	"provider" text NOT NULL,
	"session_id" uuid,
	"holder" text,
	"sealed_content" text NOT NULL,
	"expires_at" timestamp (3) with time zone NOT NULL
);
--> statement-breakpoint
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
ALTER TABLE "feeds" ADD CONSTRAINT "feeds_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "distribution_profiles" ADD CONSTRAINT "distribution_profiles_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "entry_distributions" ADD CONSTRAINT "entry_distributions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "entry_distributions" ADD CONSTRAINT "entry_distributions_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "entry_distributions" ADD CONSTRAINT "entry_distributions_distribution_profile_id_distribution_profiles_id_fk" FOREIGN KEY ("distribution_profile_id") REFERENCES "public"."distribution_profiles"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "distribution_exchanges" ADD CONSTRAINT "distribution_exchanges_distribution_id_entry_distributions_id_fk" FOREIGN KEY ("distribution_id") REFERENCES "public"."entry_distributions"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "generic_actions" ADD CONSTRAINT "generic_actions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "generic_actions" ADD CONSTRAINT "generic_actions_generic_provider_id_generic_providers_id_fk" FOREIGN KEY ("generic_provider_id") REFERENCES "public"."generic_providers"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "generic_providers" ADD CONSTRAINT "generic_providers_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "host_keys" ADD CONSTRAINT "host_keys_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "idempotency_keys" ADD CONSTRAINT "idempotency_keys_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "outbox" ADD CONSTRAINT "outbox_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_approvals" ADD CONSTRAINT "automation_approvals_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_approvals" ADD CONSTRAINT "automation_approvals_run_id_automation_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."automation_runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_runs" ADD CONSTRAINT "automation_runs_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_runs" ADD CONSTRAINT "automation_runs_automation_id_automations_id_fk" FOREIGN KEY ("automation_id") REFERENCES "public"."automations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_steps" ADD CONSTRAINT "automation_steps_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_steps" ADD CONSTRAINT "automation_steps_run_id_automation_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."automation_runs"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_versions" ADD CONSTRAINT "automation_versions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automation_versions" ADD CONSTRAINT "automation_versions_automation_id_automations_id_fk" FOREIGN KEY ("automation_id") REFERENCES "public"."automations"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "automations" ADD CONSTRAINT "automations_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "dispatch_cursors" ADD CONSTRAINT "dispatch_cursors_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "event_heads" ADD CONSTRAINT "event_heads_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "events" ADD CONSTRAINT "events_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pending_reactions" ADD CONSTRAINT "pending_reactions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pending_reactions" ADD CONSTRAINT "pending_reactions_event_id_events_id_fk" FOREIGN KEY ("event_id") REFERENCES "public"."events"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_attempts" ADD CONSTRAINT "webhook_attempts_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_attempts" ADD CONSTRAINT "webhook_attempts_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "public"."webhooks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_attempts" ADD CONSTRAINT "webhook_attempts_event_id_events_id_fk" FOREIGN KEY ("event_id") REFERENCES "public"."events"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_webhook_id_webhooks_id_fk" FOREIGN KEY ("webhook_id") REFERENCES "public"."webhooks"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhook_deliveries" ADD CONSTRAINT "webhook_deliveries_event_id_events_id_fk" FOREIGN KEY ("event_id") REFERENCES "public"."events"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "webhooks" ADD CONSTRAINT "webhooks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app_tokens" ADD CONSTRAINT "app_tokens_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "kaltura_secrets" ADD CONSTRAINT "kaltura_secrets_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "kaltura_session_marks" ADD CONSTRAINT "kaltura_session_marks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sign_in_templates" ADD CONSTRAINT "sign_in_templates_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sign_in_challenges" ADD CONSTRAINT "sign_in_challenges_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sign_in_challenges" ADD CONSTRAINT "sign_in_challenges_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "recovery_codes" ADD CONSTRAINT "recovery_codes_user_id_second_factors_user_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."second_factors"("user_id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "second_factors" ADD CONSTRAINT "second_factors_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "second_factors" ADD CONSTRAINT "second_factors_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "custom_roles" ADD CONSTRAINT "custom_roles_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "password_failures" ADD CONSTRAINT "password_failures_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "passwords" ADD CONSTRAINT "passwords_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "passwords" ADD CONSTRAINT "passwords_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "refresh_tokens" ADD CONSTRAINT "refresh_tokens_session_id_sessions_id_fk" FOREIGN KEY ("session_id") REFERENCES "public"."sessions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "role_grants" ADD CONSTRAINT "role_grants_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "role_grants" ADD CONSTRAINT "role_grants_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_oauth_grant_id_oauth_grants_id_fk" FOREIGN KEY ("oauth_grant_id") REFERENCES "public"."oauth_grants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "api_keys" ADD CONSTRAINT "api_keys_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "apps" ADD CONSTRAINT "apps_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "group_members" ADD CONSTRAINT "group_members_group_id_groups_id_fk" FOREIGN KEY ("group_id") REFERENCES "public"."groups"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "group_members" ADD CONSTRAINT "group_members_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "groups" ADD CONSTRAINT "groups_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "imports" ADD CONSTRAINT "imports_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "imports" ADD CONSTRAINT "imports_group_id_groups_id_fk" FOREIGN KEY ("group_id") REFERENCES "public"."groups"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "opt_outs" ADD CONSTRAINT "opt_outs_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "import_rejected_rows" ADD CONSTRAINT "import_rejected_rows_import_id_imports_id_fk" FOREIGN KEY ("import_id") REFERENCES "public"."imports"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "users" ADD CONSTRAINT "users_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "attachment_uploads" ADD CONSTRAINT "attachment_uploads_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "attachment_uploads" ADD CONSTRAINT "attachment_uploads_uploader_id_users_id_fk" FOREIGN KEY ("uploader_id") REFERENCES "public"."users"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "attachment_uploads" ADD CONSTRAINT "attachment_uploads_communication_id_communications_id_fk" FOREIGN KEY ("communication_id") REFERENCES "public"."communications"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "channel_sends" ADD CONSTRAINT "channel_sends_item" FOREIGN KEY ("communication_id","user_id") REFERENCES "public"."inbox_items"("communication_id","user_id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "communications" ADD CONSTRAINT "communications_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "communications" ADD CONSTRAINT "communications_sender_id_users_id_fk" FOREIGN KEY ("sender_id") REFERENCES "public"."users"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inbox_items" ADD CONSTRAINT "inbox_items_communication_id_communications_id_fk" FOREIGN KEY ("communication_id") REFERENCES "public"."communications"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inbox_items" ADD CONSTRAINT "inbox_items_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inboxes" ADD CONSTRAINT "inboxes_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "notification_preferences" ADD CONSTRAINT "notification_preferences_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "push_subscriptions" ADD CONSTRAINT "push_subscriptions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "push_subscriptions" ADD CONSTRAINT "push_subscriptions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "push_subscriptions" ADD CONSTRAINT "push_subscriptions_session_id_sessions_id_fk" FOREIGN KEY ("session_id") REFERENCES "public"."sessions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "ingests" ADD CONSTRAINT "ingests_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "ingests" ADD CONSTRAINT "ingests_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "uploads" ADD CONSTRAINT "uploads_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assets" ADD CONSTRAINT "assets_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assets" ADD CONSTRAINT "assets_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "categories" ADD CONSTRAINT "categories_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "categories" ADD CONSTRAINT "categories_parent_id_categories_id_fk" FOREIGN KEY ("parent_id") REFERENCES "public"."categories"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "category_entries" ADD CONSTRAINT "category_entries_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "category_entries" ADD CONSTRAINT "category_entries_category_id_categories_id_fk" FOREIGN KEY ("category_id") REFERENCES "public"."categories"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "category_entries" ADD CONSTRAINT "category_entries_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "entries" ADD CONSTRAINT "entries_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "entries" ADD CONSTRAINT "entries_owner_id_users_id_fk" FOREIGN KEY ("owner_id") REFERENCES "public"."users"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "caption_passages" ADD CONSTRAINT "caption_passages_asset_id_assets_id_fk" FOREIGN KEY ("asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "caption_passages" ADD CONSTRAINT "caption_passages_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "live_reactions" ADD CONSTRAINT "live_reactions_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "live_reactions" ADD CONSTRAINT "live_reactions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "subscription_choices" ADD CONSTRAINT "subscription_choices_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "suppressions" ADD CONSTRAINT "suppressions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_provider_assignments" ADD CONSTRAINT "email_provider_assignments_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_provider_assignments" ADD CONSTRAINT "email_provider_assignments_app_guid_apps_id_fk" FOREIGN KEY ("app_guid") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_provider_assignments" ADD CONSTRAINT "email_provider_assignments_email_provider_id_email_providers_id_fk" FOREIGN KEY ("email_provider_id") REFERENCES "public"."email_providers"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_providers" ADD CONSTRAINT "email_providers_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sender_domains" ADD CONSTRAINT "sender_domains_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sender_domains" ADD CONSTRAINT "sender_domains_email_provider_id_email_providers_id_fk" FOREIGN KEY ("email_provider_id") REFERENCES "public"."email_providers"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "delivery_reports" ADD CONSTRAINT "delivery_reports_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bulk_message_attachments" ADD CONSTRAINT "bulk_message_attachments_bulk_message_id_bulk_messages_id_fk" FOREIGN KEY ("bulk_message_id") REFERENCES "public"."bulk_messages"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bulk_message_attachments" ADD CONSTRAINT "bulk_message_attachments_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bulk_messages" ADD CONSTRAINT "bulk_messages_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bulk_messages" ADD CONSTRAINT "bulk_messages_app_guid_apps_id_fk" FOREIGN KEY ("app_guid") REFERENCES "public"."apps"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "bulk_messages" ADD CONSTRAINT "bulk_messages_template_id_email_templates_id_fk" FOREIGN KEY ("template_id") REFERENCES "public"."email_templates"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_template_versions" ADD CONSTRAINT "email_template_versions_template_id_email_templates_id_fk" FOREIGN KEY ("template_id") REFERENCES "public"."email_templates"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_template_versions" ADD CONSTRAINT "email_template_versions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_templates" ADD CONSTRAINT "email_templates_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "email_templates" ADD CONSTRAINT "email_templates_app_guid_apps_id_fk" FOREIGN KEY ("app_guid") REFERENCES "public"."apps"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "spent_mail_links" ADD CONSTRAINT "spent_mail_links_bulk_message_id_bulk_messages_id_fk" FOREIGN KEY ("bulk_message_id") REFERENCES "public"."bulk_messages"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "spent_mail_links" ADD CONSTRAINT "spent_mail_links_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "group_opt_outs" ADD CONSTRAINT "group_opt_outs_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "unsubscribe_uris" ADD CONSTRAINT "unsubscribe_uris_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "unsubscribe_uris" ADD CONSTRAINT "unsubscribe_uris_app_guid_apps_id_fk" FOREIGN KEY ("app_guid") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_allow_lists" ADD CONSTRAINT "moderation_allow_lists_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_catalog_items" ADD CONSTRAINT "moderation_catalog_items_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_policies" ADD CONSTRAINT "moderation_policies_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_rules" ADD CONSTRAINT "moderation_rules_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_profiles" ADD CONSTRAINT "moderation_profiles_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_decisions" ADD CONSTRAINT "moderation_decisions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_decisions" ADD CONSTRAINT "moderation_decisions_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flags" ADD CONSTRAINT "flags_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flags" ADD CONSTRAINT "flags_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "flags" ADD CONSTRAINT "flags_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_notices" ADD CONSTRAINT "moderation_notices_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_step_results" ADD CONSTRAINT "moderation_step_results_task_id_moderation_tasks_id_fk" FOREIGN KEY ("task_id") REFERENCES "public"."moderation_tasks"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_task_parts" ADD CONSTRAINT "moderation_task_parts_task_id_moderation_tasks_id_fk" FOREIGN KEY ("task_id") REFERENCES "public"."moderation_tasks"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_tasks" ADD CONSTRAINT "moderation_tasks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "moderation_tasks" ADD CONSTRAINT "moderation_tasks_entry_id_entries_id_fk" FOREIGN KEY ("entry_id") REFERENCES "public"."entries"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app_subscriptions" ADD CONSTRAINT "app_subscriptions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "app_subscriptions" ADD CONSTRAINT "app_subscriptions_app_guid_apps_id_fk" FOREIGN KEY ("app_guid") REFERENCES "public"."apps"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "auth_profiles" ADD CONSTRAINT "auth_profiles_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "group_syncs" ADD CONSTRAINT "group_syncs_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "group_syncs" ADD CONSTRAINT "group_syncs_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "outside_identities" ADD CONSTRAINT "outside_identities_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "outside_identities" ADD CONSTRAINT "outside_identities_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_login_states" ADD CONSTRAINT "sso_login_states_login_id_sso_logins_id_fk" FOREIGN KEY ("login_id") REFERENCES "public"."sso_logins"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_logins" ADD CONSTRAINT "sso_logins_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_logins" ADD CONSTRAINT "sso_logins_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_sessions" ADD CONSTRAINT "sso_sessions_session_id_sessions_id_fk" FOREIGN KEY ("session_id") REFERENCES "public"."sessions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_sessions" ADD CONSTRAINT "sso_sessions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sso_sessions" ADD CONSTRAINT "sso_sessions_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_clients" ADD CONSTRAINT "oauth_clients_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_codes" ADD CONSTRAINT "oauth_codes_grant_id_oauth_grants_id_fk" FOREIGN KEY ("grant_id") REFERENCES "public"."oauth_grants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_grants" ADD CONSTRAINT "oauth_grants_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_grants" ADD CONSTRAINT "oauth_grants_user_id_users_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_grants" ADD CONSTRAINT "oauth_grants_client_id_oauth_clients_id_fk" FOREIGN KEY ("client_id") REFERENCES "public"."oauth_clients"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_requests" ADD CONSTRAINT "oauth_requests_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_requests" ADD CONSTRAINT "oauth_requests_client_id_oauth_clients_id_fk" FOREIGN KEY ("client_id") REFERENCES "public"."oauth_clients"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "social_logins" ADD CONSTRAINT "social_logins_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "social_logins" ADD CONSTRAINT "social_logins_session_id_sessions_id_fk" FOREIGN KEY ("session_id") REFERENCES "public"."sessions"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "app_events_time" ON "app_events" USING btree ("account_id","at");--> statement-breakpoint
CREATE INDEX "playback_events_arrival" ON "playback_events" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "playback_events_waiting" ON "playback_events" USING btree ("account_id") WHERE not is_rolled_up;--> statement-breakpoint
CREATE INDEX "playback_roll_ups_entry" ON "playback_roll_ups" USING btree ("entry_id");--> statement-breakpoint
CREATE INDEX "playback_roll_ups_person" ON "playback_roll_ups" USING btree ("person") WHERE person is not null;--> statement-breakpoint
CREATE INDEX "storage_changes_time" ON "storage_changes" USING btree ("account_id","at");--> statement-breakpoint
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
CREATE INDEX "talks_invitation" ON "talks" USING btree ("invitation_hash") WHERE invitation_hash is not null;--> statement-breakpoint
CREATE INDEX "feeds_account" ON "feeds" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "distribution_profiles_account" ON "distribution_profiles" USING btree ("account_id");--> statement-breakpoint
CREATE UNIQUE INDEX "entry_distributions_one_each" ON "entry_distributions" USING btree ("entry_id","distribution_profile_id") WHERE status <> 'deleted';--> statement-breakpoint
CREATE INDEX "entry_distributions_entry" ON "entry_distributions" USING btree ("entry_id");--> statement-breakpoint
CREATE INDEX "entry_distributions_profile" ON "entry_distributions" USING btree ("distribution_profile_id","status");--> statement-breakpoint
CREATE INDEX "entry_distributions_account" ON "entry_distributions" USING btree ("account_id","id");--> statement-breakpoint
CREATE INDEX "entry_distributions_due" ON "entry_distributions" USING btree ("wake_at") WHERE wake_at is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "generic_actions_one_each" ON "generic_actions" USING btree ("generic_provider_id","action");--> statement-breakpoint
CREATE INDEX "generic_providers_account" ON "generic_providers" USING btree ("account_id");--> statement-breakpoint
CREATE UNIQUE INDEX "host_keys_server" ON "host_keys" USING btree ("account_id","host","port");--> statement-breakpoint
CREATE INDEX "idempotency_keys_age" ON "idempotency_keys" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "outbox_workflow" ON "outbox" USING btree ("workflow_id","id");--> statement-breakpoint
CREATE INDEX "workflow_causes_workflow" ON "workflow_causes" USING btree ("workflow_id","id");--> statement-breakpoint
CREATE UNIQUE INDEX "automation_approvals_step" ON "automation_approvals" USING btree ("run_id","step_number");--> statement-breakpoint
CREATE INDEX "automation_approvals_account" ON "automation_approvals" USING btree ("account_id","id");--> statement-breakpoint
CREATE INDEX "automation_runs_account" ON "automation_runs" USING btree ("account_id","id");--> statement-breakpoint
CREATE INDEX "automation_runs_automation" ON "automation_runs" USING btree ("automation_id","id");--> statement-breakpoint
CREATE INDEX "automation_runs_finished" ON "automation_runs" USING btree ("finished_at");--> statement-breakpoint
CREATE INDEX "automation_steps_awaiting" ON "automation_steps" USING btree ("account_id","awaited_entity_id") WHERE awaited_events is not null;--> statement-breakpoint
CREATE INDEX "automations_account" ON "automations" USING btree ("account_id","trigger_type");--> statement-breakpoint
CREATE INDEX "events_account" ON "events" USING btree ("account_id","position","id");--> statement-breakpoint
CREATE INDEX "events_entity" ON "events" USING btree ("entity_id","id");--> statement-breakpoint
CREATE INDEX "events_distribution" ON "events" USING btree ("account_id","created_at") WHERE type = 'entryDistribution.statusChanged';--> statement-breakpoint
CREATE INDEX "events_parent" ON "events" USING btree (left(coalesce("data" ->> 'entryId', "data" ->> 'conferenceId'), 64)) WHERE left(coalesce("events"."data" ->> 'entryId', "events"."data" ->> 'conferenceId'), 64) is not null;--> statement-breakpoint
CREATE INDEX "pending_reactions_entity" ON "pending_reactions" USING btree ("entity_id");--> statement-breakpoint
CREATE INDEX "webhook_attempts_webhook" ON "webhook_attempts" USING btree ("webhook_id","id");--> statement-breakpoint
CREATE INDEX "webhook_attempts_event" ON "webhook_attempts" USING btree ("event_id");--> statement-breakpoint
CREATE UNIQUE INDEX "webhook_deliveries_event" ON "webhook_deliveries" USING btree ("event_id","webhook_id");--> statement-breakpoint
CREATE INDEX "webhook_deliveries_webhook" ON "webhook_deliveries" USING btree ("webhook_id","id");--> statement-breakpoint
CREATE INDEX "webhook_deliveries_due" ON "webhook_deliveries" USING btree ("webhook_id","next_attempt_at","id") WHERE "webhook_deliveries"."next_attempt_at" is not null;--> statement-breakpoint
CREATE INDEX "webhooks_account" ON "webhooks" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "app_tokens_account" ON "app_tokens" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "links_account" ON "links" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "links_address" ON "links" USING btree ("account_id","email","expires_at");--> statement-breakpoint
CREATE INDEX "links_user" ON "links" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "links_finished" ON "links" USING btree ("finished_at");--> statement-breakpoint
CREATE INDEX "links_open" ON "links" USING btree ("expires_at") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "sign_in_challenges_user" ON "sign_in_challenges" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "refresh_tokens_session" ON "refresh_tokens" USING btree ("session_id");--> statement-breakpoint
CREATE INDEX "refresh_tokens_expiry" ON "refresh_tokens" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "role_grants_role" ON "role_grants" USING btree ("account_id","role");--> statement-breakpoint
CREATE INDEX "sessions_user" ON "sessions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sessions_expiry" ON "sessions" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "sessions_grant" ON "sessions" USING btree ("oauth_grant_id") WHERE oauth_grant_id is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "signing_keys_one_current" ON "signing_keys" USING btree ("is_current") WHERE is_current;--> statement-breakpoint
CREATE UNIQUE INDEX "accounts_one_default" ON "accounts" USING btree ("is_default") WHERE is_default;--> statement-breakpoint
CREATE INDEX "api_keys_account" ON "api_keys" USING btree ("account_id");--> statement-breakpoint
CREATE UNIQUE INDEX "apps_custom_id" ON "apps" USING btree ("account_id","custom_id");--> statement-breakpoint
CREATE INDEX "group_members_user" ON "group_members" USING btree ("user_id");--> statement-breakpoint
CREATE UNIQUE INDEX "groups_name" ON "groups" USING btree ("account_id",lower("name"));--> statement-breakpoint
CREATE INDEX "imports_account" ON "imports" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "imports_open" ON "imports" USING btree ("id") WHERE finished_at is null;--> statement-breakpoint
CREATE UNIQUE INDEX "users_email" ON "users" USING btree ("account_id","email");--> statement-breakpoint
CREATE INDEX "users_external_id" ON "users" USING hash ("external_id");--> statement-breakpoint
CREATE INDEX "attachment_uploads_uploader" ON "attachment_uploads" USING btree ("uploader_id");--> statement-breakpoint
CREATE INDEX "attachment_uploads_message" ON "attachment_uploads" USING btree ("communication_id");--> statement-breakpoint
CREATE INDEX "channel_sends_due" ON "channel_sends" USING btree ("communication_id","channel","due_at","user_id") WHERE due_at is not null and timing <> 'digest';--> statement-breakpoint
CREATE INDEX "channel_sends_digest" ON "channel_sends" USING btree ("account_id","due_at","user_id") WHERE due_at is not null and timing = 'digest';--> statement-breakpoint
CREATE INDEX "communications_account" ON "communications" USING btree ("account_id","type","created_at");--> statement-breakpoint
CREATE INDEX "communications_sender" ON "communications" USING btree ("sender_id");--> statement-breakpoint
CREATE INDEX "communications_open" ON "communications" USING btree ("id") WHERE finished_at is null;--> statement-breakpoint
CREATE UNIQUE INDEX "inbox_items_user" ON "inbox_items" USING btree ("user_id","number");--> statement-breakpoint
CREATE UNIQUE INDEX "push_subscriptions_endpoint" ON "push_subscriptions" USING btree ("account_id","endpoint");--> statement-breakpoint
CREATE INDEX "push_subscriptions_user" ON "push_subscriptions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "push_subscriptions_session" ON "push_subscriptions" USING btree ("session_id");--> statement-breakpoint
CREATE INDEX "ingests_open" ON "ingests" USING btree ("id") WHERE status in ('importing', 'processing');--> statement-breakpoint
CREATE INDEX "uploads_idle" ON "uploads" USING btree ("updated_at");--> statement-breakpoint
CREATE INDEX "assets_entry" ON "assets" USING btree ("entry_id");--> statement-breakpoint
CREATE UNIQUE INDEX "assets_one_flavor" ON "assets" USING btree ("entry_id","flavor_params_id");--> statement-breakpoint
CREATE INDEX "assets_queued" ON "assets" USING btree ("id") WHERE status = 'queued';--> statement-breakpoint
CREATE UNIQUE INDEX "categories_name" ON "categories" USING btree ("account_id",coalesce("parent_id", 0),lower("name"));--> statement-breakpoint
CREATE INDEX "category_entries_entry" ON "category_entries" USING btree ("entry_id");--> statement-breakpoint
CREATE INDEX "entries_account" ON "entries" USING btree ("account_id","created_at","id");--> statement-breakpoint
CREATE INDEX "entries_moderation" ON "entries" USING btree ("account_id","moderation_status");--> statement-breakpoint
CREATE INDEX "entries_reference" ON "entries" USING btree ("account_id","reference_id");--> statement-breakpoint
CREATE INDEX "entries_owner" ON "entries" USING btree ("owner_id");--> statement-breakpoint
CREATE INDEX "entries_owner_name" ON "entries" USING btree ("account_id","owner_name");--> statement-breakpoint
CREATE INDEX "caption_passages_words" ON "caption_passages" USING gin ("words");--> statement-breakpoint
CREATE INDEX "deliveries_due" ON "deliveries" USING btree ("bulk_message_id","due_at","position") WHERE due_at is not null;--> statement-breakpoint
CREATE INDEX "deliveries_user" ON "deliveries" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "deliveries_troubled" ON "deliveries" USING btree ("bulk_message_id","position") WHERE status in ('deferred', 'dropped', 'bounce', 'error') or spam_reported_at is not null or unsubscribed_at is not null;--> statement-breakpoint
CREATE UNIQUE INDEX "suppressions_address" ON "suppressions" USING btree ("account_id","email");--> statement-breakpoint
CREATE UNIQUE INDEX "email_provider_assignments_app" ON "email_provider_assignments" USING btree ("account_id","app_guid");--> statement-breakpoint
CREATE INDEX "email_providers_account" ON "email_providers" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "delivery_reports_account" ON "delivery_reports" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "bulk_messages_account" ON "bulk_messages" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "bulk_messages_open" ON "bulk_messages" USING btree ("id") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "email_templates_account" ON "email_templates" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "spent_mail_links_expiry" ON "spent_mail_links" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "unsubscribe_uris_app" ON "unsubscribe_uris" USING btree ("account_id","app_guid");--> statement-breakpoint
CREATE INDEX "moderation_catalog_items_account" ON "moderation_catalog_items" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "moderation_policies_account" ON "moderation_policies" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "moderation_rules_account" ON "moderation_rules" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "moderation_profiles_account" ON "moderation_profiles" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "moderation_decisions_entry" ON "moderation_decisions" USING btree ("entry_id","id");--> statement-breakpoint
CREATE INDEX "flags_entry" ON "flags" USING btree ("entry_id","status");--> statement-breakpoint
CREATE INDEX "flags_user" ON "flags" USING btree ("user_id");--> statement-breakpoint
CREATE UNIQUE INDEX "moderation_notices_once" ON "moderation_notices" USING btree ("account_id","kind","recipient","topic");--> statement-breakpoint
CREATE INDEX "moderation_tasks_account" ON "moderation_tasks" USING btree ("account_id","id");--> statement-breakpoint
CREATE INDEX "moderation_tasks_entry" ON "moderation_tasks" USING btree ("entry_id");--> statement-breakpoint
CREATE INDEX "moderation_tasks_open" ON "moderation_tasks" USING btree ("id") WHERE finished_at is null;--> statement-breakpoint
CREATE INDEX "app_subscriptions_account" ON "app_subscriptions" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "app_subscriptions_app" ON "app_subscriptions" USING btree ("app_guid");--> statement-breakpoint
CREATE INDEX "auth_profiles_account" ON "auth_profiles" USING btree ("account_id");--> statement-breakpoint
CREATE UNIQUE INDEX "group_syncs_one_each" ON "group_syncs" USING btree ("user_id","auth_profile_id");--> statement-breakpoint
CREATE UNIQUE INDEX "outside_identities_subject" ON "outside_identities" USING btree ("account_id","provider","subject");--> statement-breakpoint
CREATE UNIQUE INDEX "outside_identities_one_each" ON "outside_identities" USING btree ("user_id","provider");--> statement-breakpoint
CREATE INDEX "outside_identities_provider" ON "outside_identities" USING btree ("provider");--> statement-breakpoint
CREATE INDEX "sso_login_states_login" ON "sso_login_states" USING btree ("login_id");--> statement-breakpoint
CREATE INDEX "sso_logins_account" ON "sso_logins" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "sso_logins_user" ON "sso_logins" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sso_sessions_user" ON "sso_sessions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sso_sessions_name" ON "sso_sessions" USING btree ("auth_profile_id","name_id_hash");--> statement-breakpoint
CREATE INDEX "oauth_clients_account" ON "oauth_clients" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "oauth_clients_origins" ON "oauth_clients" USING gin ("browser_origins");--> statement-breakpoint
CREATE INDEX "oauth_codes_grant" ON "oauth_codes" USING btree ("grant_id");--> statement-breakpoint
CREATE INDEX "oauth_grants_client" ON "oauth_grants" USING btree ("client_id");--> statement-breakpoint
CREATE INDEX "oauth_requests_client" ON "oauth_requests" USING btree ("client_id");--> statement-breakpoint
CREATE INDEX "social_logins_expiry" ON "social_logins" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "social_logins_session" ON "social_logins" USING btree ("session_id");--> statement-breakpoint

-- What Drizzle's table definitions cannot say.

-- Counters that a crash may reset need not wait for the disk on every request.
ALTER TABLE rate_limits SET UNLOGGED;
--> statement-breakpoint
-- Once per statement, and in order of status so that two writers cannot deadlock.
CREATE FUNCTION count_deliveries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN
    INSERT INTO delivery_counts AS counts (bulk_message_id, status, total, repeated, waiting)
    SELECT bulk_message_id, status, count(*), sum(repeated::int), count(due_at) FROM new_rows GROUP BY 1, 2 ORDER BY 1, 2
    ON CONFLICT (bulk_message_id, status) DO UPDATE SET total = counts.total + excluded.total,
      repeated = counts.repeated + excluded.repeated, waiting = counts.waiting + excluded.waiting;
  ELSE
    INSERT INTO delivery_counts AS counts
      (bulk_message_id, status, total, repeated, waiting, opened, clicked, spam_reported, unsubscribed)
    SELECT * FROM (
      SELECT bulk_message_id, status, sum(step) AS total, sum(step * repeated::int) AS repeated,
        sum(step * (due_at IS NOT NULL)::int) AS waiting, sum(step * (opened_at IS NOT NULL)::int) AS opened,
        sum(step * (clicked_at IS NOT NULL)::int) AS clicked, sum(step * (spam_reported_at IS NOT NULL)::int) AS reported,
        sum(step * (unsubscribed_at IS NOT NULL)::int) AS unsubscribed
      FROM (SELECT *, 1 AS step FROM new_rows UNION ALL SELECT *, -1 FROM old_rows) moves GROUP BY 1, 2
    ) steps
    WHERE (total, repeated, waiting, opened, clicked, reported, unsubscribed) <> (0, 0, 0, 0, 0, 0, 0) ORDER BY 1, 2
    ON CONFLICT (bulk_message_id, status) DO UPDATE SET total = counts.total + excluded.total,
      repeated = counts.repeated + excluded.repeated, waiting = counts.waiting + excluded.waiting,
      opened = counts.opened + excluded.opened, clicked = counts.clicked + excluded.clicked,
      spam_reported = counts.spam_reported + excluded.spam_reported,
      unsubscribed = counts.unsubscribed + excluded.unsubscribed;
  END IF;
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER count_inserted AFTER INSERT ON deliveries
REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();
--> statement-breakpoint
CREATE TRIGGER count_updated AFTER UPDATE ON deliveries
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION count_deliveries();
--> statement-breakpoint
CREATE VIEW unsubscribes AS
SELECT account_id, email, unsubscribe_group, created_at FROM group_opt_outs
UNION ALL
SELECT account_id, email, NULL, created_at FROM opt_outs;
--> statement-breakpoint
CREATE VIEW memberships AS
SELECT groups.account_id, group_id, groups.name AS group_name, user_id, users.email, users.external_id
FROM group_members JOIN groups ON groups.id = group_id JOIN users ON users.id = user_id;
--> statement-breakpoint
-- However a session ends, the event streams of its user look again, and those of that session stop.
CREATE FUNCTION wake_session_user() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('wakeups', 'user/' || OLD.user_id);
  RETURN NULL;
END $$;
--> statement-breakpoint
CREATE TRIGGER wake_user AFTER DELETE ON sessions FOR EACH ROW EXECUTE FUNCTION wake_session_user();
--> statement-breakpoint
-- Trusted, so the owner of the database may create it.
CREATE EXTENSION IF NOT EXISTS btree_gist;
--> statement-breakpoint
ALTER TABLE schedule_slots ADD CONSTRAINT schedule_slots_no_overlap
  EXCLUDE USING gist (track_id WITH =, tstzrange(starts_at, ends_at) WITH &&) WHERE (NOT overlaps_another);
--> statement-breakpoint
ALTER TABLE talk_speakers ADD CONSTRAINT talk_speakers_one_room
  EXCLUDE USING gist (person_id WITH =, tstzrange(starts_at, ends_at) WITH &&) WHERE (starts_at IS NOT NULL);
--> statement-breakpoint
-- It runs as the transaction commits, and the head stays locked until the commit shows. So an account's positions
-- appear in order, and a transaction that is merely slow holds up nobody. The first event numbers all the others.
CREATE FUNCTION number_events() RETURNS trigger LANGUAGE plpgsql AS $$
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
--> statement-breakpoint
CREATE CONSTRAINT TRIGGER number_events AFTER INSERT ON events
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION number_events();
--> statement-breakpoint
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
