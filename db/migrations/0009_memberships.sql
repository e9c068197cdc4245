ALTER TABLE "groups" ADD COLUMN "display_name" text;
--> statement-breakpoint
CREATE VIEW memberships AS
SELECT groups.account_id, group_id, groups.name AS group_name, user_id, users.email, users.external_id
FROM group_members JOIN groups ON groups.id = group_id JOIN users ON users.id = user_id;
