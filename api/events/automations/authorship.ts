import { nextTimeOf } from '../../../adapters/events/automations/cron.js';
import type { NewVersion, VersionRow } from '../../../db/events/automations/automations.js';
import { Problem } from '../../../domain/engine/problem.js';
import type { Definition } from '../../../domain/events/automations/definition.js';
import type { Caller } from '../../http/caller.js';
import type { Call } from '../../http/operation.js';
import { hasProvedLately } from '../../http/second-factor-demand.js';
import { checkDefinition } from './definition-checks.js';

/** An automation outlasts the session that saves it, as a key does. */
export const FOR_AUTHORS = { permission: 'automations:write', secondFactor: true } as const;

/**
 * Checks a definition, and makes the caller its author. Secrets pass only to a version by the same author, since
 * anybody else could send them to a URL of their own.
 */
export function versionBy(
  { caller, dependencies, registry }: Call<unknown, unknown, unknown, Caller>,
  definition: Definition,
  secrets: Record<string, string | null> = {},
  previous?: VersionRow,
): NewVersion {
  if (caller.type === 'kalturaSession' || (caller.type === 'user' && caller.privileges))
    throw new Problem('forbidden', 'sessionRestricted', 'A restricted session cannot save an automation.');
  const sealed = new Map(Object.entries(previous?.authorId === caller.id ? previous.sealedSecrets : {}));
  for (const [name, value] of Object.entries(secrets)) {
    if (value === null) sealed.delete(name);
    else sealed.set(name, dependencies.secrets.seal(value));
  }
  return {
    ...checkDefinition(definition, [...sealed.keys()], registry, caller),
    definition,
    sealedSecrets: Object.fromEntries(sealed),
    authorType: caller.type,
    authorId: caller.id,
    provedSecondFactor: caller.type === 'user' && hasProvedLately(caller),
  };
}

export const firstTimeOf = ({ trigger }: Definition, enabled: boolean) =>
  enabled && trigger.type === 'cron' ? nextTimeOf(trigger, new Date()) : null;
