import { ne, sql } from 'drizzle-orm';
import { variableOf } from '../../domain/conference/speaker-variables.js';
import { invalidField, invalidFields, notFound } from '../../domain/engine/problem.js';
import { addressFieldOf, tokensOf, type EmailContent } from '../../domain/messaging/email-template.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { findApp } from '../identity/apps.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { tagFilters, type TagFilters } from './admin-tags.js';
import { isKnownField } from './recipient-values.js';
import { emailTemplates } from './tables.js';
import { keepVersion } from './template-versions.js';

export type TemplateRow = typeof emailTemplates.$inferSelect;
type TemplateInput = EmailContent &
  Pick<
    typeof emailTemplates.$inferInsert,
    'appGuid' | 'name' | 'description' | 'unsubscribeGroups' | 'adminTags' | 'status'
  >;

export async function createTemplate(scope: Scope, input: TemplateInput): Promise<TemplateRow> {
  if (input.appGuid) await requireEnabledApp(scope, input.appGuid);
  await checkTokens(scope, input);
  const values = { ...input, accountId: scope.accountId };
  const template = theRow(await scope.db.insert(emailTemplates).values(values).returning());
  await keepVersion(scope, template);
  await recordEvent(scope, 'emailTemplate.created', template.id);
  return template;
}

export async function findTemplate(scope: Scope, id: string): Promise<TemplateRow | undefined> {
  const [template] = await scope.db
    .select()
    .from(emailTemplates)
    .where(ownRow(scope, emailTemplates, id));
  return template;
}

export async function updateTemplate(scope: Scope, id: string, changes: Partial<TemplateInput>): Promise<TemplateRow> {
  const { subject, body, fromName, customHeaders, msgParamsMap, toAttributePath } = changes;
  if (changes.appGuid) await requireEnabledApp(scope, changes.appGuid);
  const [template] = await scope.db
    .update(emailTemplates)
    .set({ ...changes, version: sql`${emailTemplates.version} + 1` })
    .where(ownRow(scope, emailTemplates, id))
    .returning();
  if (!template) notFound('email template');
  // A refusal here rolls the update back.
  if (subject ?? body ?? fromName ?? customHeaders ?? msgParamsMap ?? toAttributePath)
    await checkTokens(scope, template);
  await keepVersion(scope, template);

  const type = changes.status === 'deleted' ? 'emailTemplate.deleted' : 'emailTemplate.updated';
  await recordEvent(scope, type, id, { fields: Object.keys(changes), version: template.version });
  return template;
}

export async function requireEnabledApp(scope: Scope, appGuid: string): Promise<void> {
  const app = await findApp(scope, appGuid);
  if (!app) throw invalidField('appGuid', 'unknownApp', 'There is no such app. Create it, or leave appGuid out.');
  if (app.status !== 'enabled') throw invalidField('appGuid', 'appDisabled', 'The app is disabled. Enable it first.');
}

/** `{{name}}` may mean an attribute without saying so. It is taken for a typing error unless somebody has one. */
export async function checkTokens(scope: Scope, content: EmailContent): Promise<void> {
  addressFieldOf(content);
  const undeclared = new Map(
    tokensOf(content).flatMap(({ place, token, meaning: { field } }) =>
      field && 'attributes' in field && token.field === undefined
        ? [[field.name, { place, token, field }] as const]
        : [],
    ),
  );
  for (const { place, token, field } of undeclared.values()) {
    if (variableOf(field) || (await isKnownField(scope, field))) continue;
    const message =
      `${token.source} is not in msgParamsMap, and no user has a field or attribute of that name. ` +
      `For an attribute that you will import later, write {{recipient.${field.name}}}.`;
    throw invalidFields([{ field: place, rule: 'unknownToken', message }], 'unknownToken');
  }
}

export const templateListing = {
  table: emailTemplates,
  key: emailTemplates.id,
  sortable: { createdAt: emailTemplates.createdAt, updatedAt: emailTemplates.updatedAt, name: emailTemplates.name },
};

interface TemplateFilters extends TimeFilters, TagFilters {
  id?: string[];
  appGuid?: string[];
  name?: string;
  nameEq?: string;
  subject?: string;
  status?: string[];
}

export function listTemplates(scope: Scope, query: PageRequest<SortFieldOf<typeof templateListing>> & TemplateFilters) {
  return readPage(scope, templateListing, query, [
    filter.oneOf(emailTemplates.id, query.id),
    filter.oneOf(emailTemplates.appGuid, query.appGuid),
    filter.containing(emailTemplates.name, query.name),
    filter.equal(emailTemplates.name, query.nameEq),
    filter.containing(emailTemplates.subject, query.subject),
    filter.oneOf(emailTemplates.status, query.status) ?? ne(emailTemplates.status, 'deleted'),
    tagFilters(emailTemplates.adminTags, query),
    filter.times(emailTemplates, query),
  ]);
}
