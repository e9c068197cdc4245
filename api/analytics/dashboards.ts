// What the dashboards need besides reports.
import { z } from 'zod';
import * as subjects from '../../db/analytics/subjects.js';
import { getAccount } from '../../db/identity/accounts.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { EXAMPLE_TIME, id, integerIdText, resource, text, time, userName } from '../http/fields.js';
import { operation } from '../http/operation.js';

export const checkAnalyticsEmbedding = operation({
  method: 'GET',
  path: '/analytics/embedding',
  permission: 'analytics:read',
  embeddable: true,
  summary: 'Check that a page may embed the dashboards with these credentials',
  query: z.strictObject({ origin: text(500).optional().describe("The page's, unless it is Callboard's own.") }),
  output: resource('AnalyticsEmbedding', { accountId: z.int() }, { accountId: 101 }),
  async handle({ scope, query: { origin }, dependencies }) {
    const { id: accountId, settings } = await getAccount(scope);
    const allowed = [...settings.analyticsOrigins, new URL(dependencies.settings.publicUrl).origin];
    if (origin === undefined || allowed.includes(origin) || allowed.includes('*')) return { accountId };
    const message = `${origin} may not embed this account's analytics. Add it to the account's setting analyticsOrigins.`;
    throw new Problem('forbidden', 'originNotAllowed', message);
  },
});

export const getAnalyticsSubject = operation({
  method: 'GET',
  path: '/analytics/subject',
  permission: 'analytics:read',
  embeddable: true,
  summary: 'Name the entry, category, user or conference of a drill-down',
  query: z.strictObject({
    entryId: id.optional(),
    categoryId: integerIdText.optional(),
    userId: userName.optional(),
    conferenceId: id.optional(),
  }),
  output: resource(
    'AnalyticsSubject',
    {
      name: z.string(),
      details: z.array(z.string()).describe('Such as its owner, its place or their job.'),
      duration: z.number().nullish(),
      isPlayable: z.boolean().optional(),
      createdAt: time.nullable(),
    },
    { name: 'Opening keynote', details: ['Ana Berg'], duration: 1802.4, isPlayable: true, createdAt: EXAMPLE_TIME },
  ),
  async handle({ scope, query: { entryId, categoryId, userId, conferenceId } }) {
    if (entryId) return subjects.describeEntry(scope, entryId);
    if (categoryId) return subjects.describeCategory(scope, categoryId);
    if (userId) return subjects.describePerson(scope, userId);
    if (conferenceId) return subjects.describeConference(scope, conferenceId);
    throw invalidField('entryId', 'required', 'Give entryId, categoryId, userId or conferenceId.');
  },
});
