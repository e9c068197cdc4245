// It has no defaults and no transforms, so a definition is stored as it was written.
import { z } from 'zod';
import { LIMITS, URL_METHODS, type Definition, type Step } from '../../../domain/events/automations/definition.js';
import { eventPattern } from '../../../domain/events/event-pattern.js';
import { boundedRecord, text, timeZone } from '../../http/fields.js';

const RESERVED = /^(true|false|null|in|constructor|prototype)$/;

export const identifier = z
  .string()
  .regex(/^[A-Za-z]\w{0,59}$/, 'Give up to 60 letters, digits and _, starting with a letter.')
  .refine((name) => !RESERVED.test(name), 'Expressions cannot use this word as a name.');

export const anyFields = z.record(z.string(), z.unknown());
const condition = text(2000).min(1).describe('An expression that gives true or false.');
const duration = text(2000).describe('Such as 90s, 1h30m, 3d or 1w.');
const events = z.array(eventPattern).min(1).max(50);
const continueOn = z
  .array(z.string().regex(/^(?!HTTP_\d)[A-Z][A-Z\d_]{0,59}$/, 'Give an error code, such as NOT_FOUND or HTTP404.'))
  .max(20)
  .optional()
  .describe('The codes of errors after which the run goes on. The result is then null.');

const trigger = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('event'), events, if: condition.optional() }),
  z.strictObject({ type: z.literal('cron'), cron: text(200).describe('Five fields, such as 0 9 * * MON.'), timeZone }),
  z.strictObject({
    type: z.literal('call'),
    required: z.array(identifier).max(50).optional().describe('Fields that the input must have.'),
  }),
]);

const block: z.ZodType<Step[], Step[]> = z
  .lazy(() => z.array(step).min(1).max(LIMITS.stepsPerDefinition))
  .meta({ id: 'AutomationSteps' }) as z.ZodType<Step[], Step[]>;

const kind = <const Type extends Step['type'], Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ name: identifier, type: z.literal(type), if: condition.optional(), ...shape });

const step = z.discriminatedUnion('type', [
  kind('operation', {
    operation: text(100).describe('Its operationId.'),
    params: anyFields.optional(),
    query: anyFields.optional(),
    body: z.union([anyFields, text(2000)]).optional(),
    continueOn,
  }),
  kind('wait', { for: duration.optional(), until: text(2000).optional(), timeZone: text(2000).optional() }),
  kind('waitForEvent', {
    events,
    entityId: text(2000).min(1).optional(),
    where: condition.optional(),
    timeout: duration,
  }),
  kind('approval', {
    approvers: z.union([z.array(text(2000)).min(1).max(LIMITS.approvers), text(2000)]),
    title: text(2000).min(1),
    message: text(10_000).min(1),
    timeout: duration,
  }),
  kind('http', {
    url: text(4000),
    method: z.enum(URL_METHODS).optional().describe('POST by default.'),
    headers: boundedRecord(text(100), text(4000), 30).optional(),
    body: z.unknown().optional(),
    ifInDoubt: z.enum(['repeat', 'fail']).optional().describe('When a request may have arrived. repeat by default.'),
    continueOn,
  }),
  kind('branch', {
    cases: z
      .array(z.strictObject({ if: condition, steps: block }))
      .min(1)
      .max(20),
    otherwise: block.optional(),
  }),
  kind('forEach', { items: z.union([z.array(z.unknown()), text(2000)]), steps: block }),
  kind('repeat', { atMost: z.union([z.int(), text(2000)]), until: condition.optional(), steps: block }),
  kind('stop', { error: text(2000).min(1).optional().describe('With it, the run fails.') }),
]);

export const definition = z.strictObject({
  parameters: boundedRecord(identifier, z.unknown(), 100).optional().describe('Constants for its expressions.'),
  trigger,
  steps: block,
}) as z.ZodType<Definition, Definition>;

export const EXAMPLE_DEFINITION = {
  trigger: { type: 'event', events: ['entry.ready'], if: '!event.data.isReplacement' },
  steps: [
    { name: 'check', type: 'operation', operation: 'orderModerationTask', body: { entryId: '${{ event.entityId }}' } },
  ],
} satisfies Definition;
