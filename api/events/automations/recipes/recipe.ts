import type { z } from 'zod';
import type { Scope } from '../../../../db/database.js';
import type { Definition, JsonObject, OperationStep } from '../../../../domain/events/automations/definition.js';
import { id } from '../../../http/fields.js';
import type { createEmailTemplate } from '../../../messaging/email-templates.js';

/** An automation that lacks only its parameters. */
export interface Recipe {
  title: string;
  description: string;
  parameters: z.ZodObject;
  /** By parameter: the template that is made where the caller names none. */
  templates: Record<string, z.input<NonNullable<typeof createEmailTemplate.body>>>;
  definition: Definition;
  /** Refuses parameters that name what is not there, on which each run would fail halfway. */
  requireNamed?(scope: Scope, parameters: JsonObject): Promise<void>;
}

export const templateChoice = (tokens: string) =>
  id.optional().describe(`A template that declares ${tokens}. By default a new one is made.`);

export const call = (name: string, operation: string, more: Partial<OperationStep>): OperationStep => ({
  name,
  type: 'operation',
  operation,
  ...more,
});
