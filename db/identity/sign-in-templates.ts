import { and, eq } from 'drizzle-orm';
import {
  checkSignInTemplate,
  DEFAULT_SIGN_IN_TEMPLATES,
  type SignInTemplate,
  type SignInTemplateKind,
} from '../../domain/identity/sign-in-template.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { signInTemplates } from './link-tables.js';

const ownTemplate = ({ accountId }: Scope, kind: SignInTemplateKind) =>
  and(eq(signInTemplates.accountId, accountId), eq(signInTemplates.kind, kind));

export async function getSignInTemplate(scope: Scope, kind: SignInTemplateKind) {
  const [edited] = await scope.db.select().from(signInTemplates).where(ownTemplate(scope, kind));
  const { subject, body } = edited ?? DEFAULT_SIGN_IN_TEMPLATES[kind];
  return { subject, body, isDefault: !edited };
}

export async function updateSignInTemplate(scope: Scope, kind: SignInTemplateKind, changes: Partial<SignInTemplate>) {
  const { subject, body } = { ...(await getSignInTemplate(scope, kind)), ...changes };
  checkSignInTemplate(kind, { subject, body });
  await scope.db
    .insert(signInTemplates)
    .values({ accountId: scope.accountId, kind, subject, body })
    .onConflictDoUpdate({ target: [signInTemplates.accountId, signInTemplates.kind], set: { subject, body } });
  await recordEvent(scope, 'signInTemplate.updated', kind, { fields: Object.keys(changes) });
}

export async function resetSignInTemplate(scope: Scope, kind: SignInTemplateKind): Promise<void> {
  const { count } = await scope.db.delete(signInTemplates).where(ownTemplate(scope, kind));
  if (count > 0) await recordEvent(scope, 'signInTemplate.reset', kind);
}
