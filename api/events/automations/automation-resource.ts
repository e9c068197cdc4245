import { z } from 'zod';
import type { Automation, VersionRow } from '../../../db/events/automations/automations.js';
import { wireCode, type Reason } from '../../../domain/engine/problem.js';
import { AUTHOR_TYPES, maySeeValues } from '../../../domain/events/automations/run.js';
import { workflowIdOf } from '../../../workflows/engine/workflow.contract.js';
import { automationClockContract } from '../../../workflows/events/automations/automation-clock.contract.js';
import type { Caller } from '../../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, resource, row, time, workflowLink } from '../../http/fields.js';
import type { Call } from '../../http/operation.js';
import { anyFields, EXAMPLE_DEFINITION } from './definition-schema.js';

export type Reading = Call<unknown, unknown, unknown, Caller>;

export const failure = z.object({
  code: z.string(),
  message: z.string().nullable().describe('It may quote values, so it is shown as they are.'),
});

export const presentFailure = ({ code, message }: Reason, isShown: boolean) => ({
  code: wireCode(code),
  message: isShown ? message : null,
});

const versionFields = {
  version: z.int(),
  definition: anyFields,
  secretNames: z.array(z.string()),
  author: z.object({ type: z.enum(AUTHOR_TYPES), id: z.uuid() }).describe('Whose permissions its runs have.'),
};
const EXAMPLE_VERSION = {
  version: 1,
  definition: EXAMPLE_DEFINITION,
  secretNames: [],
  author: { type: 'apiKey' as const, id: EXAMPLE_ID },
};

export const automationVersion = resource(
  'AutomationVersion',
  { automationId: z.uuid(), ...versionFields, createdAt: time },
  { automationId: EXAMPLE_ID, ...EXAMPLE_VERSION, createdAt: EXAMPLE_TIME },
);

export const presentVersion = (version: VersionRow) => ({
  ...version,
  definition: { ...version.definition },
  secretNames: Object.keys(version.sealedSecrets),
  author: { type: version.authorType, id: version.authorId },
});

export const automation = resource(
  'Automation',
  {
    ...row,
    name: z.string(),
    description: z.string().nullable(),
    enabled: z.boolean(),
    ...versionFields,
    nextRunAt: time.nullable(),
    triggerError: failure
      .extend({ at: z.iso.datetime() })
      .nullable()
      .describe('The last time that an event could not be judged. Saving clears it.'),
    workflow: workflowLink.nullable().describe('Of its clock, while it is on a schedule.'),
  },
  {
    ...EXAMPLE_ROW,
    ...EXAMPLE_VERSION,
    name: 'Check every upload',
    description: null,
    enabled: true,
    nextRunAt: null,
    triggerError: null,
    workflow: null,
  },
);

export function presentAutomation({ caller, dependencies }: Reading, stored: Automation): z.input<typeof automation> {
  const { id, current, nextRunAt, triggerError } = stored;
  const isShown = maySeeValues(caller, { ...current, grants: [] });
  return {
    ...presentVersion(current),
    ...stored,
    triggerError: triggerError && { ...presentFailure(triggerError, isShown), at: triggerError.at },
    workflow: nextRunAt && dependencies.temporal.linkTo(workflowIdOf(automationClockContract, id)),
  };
}
