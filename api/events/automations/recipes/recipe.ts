import type { z } from 'zod';
import type { Definition, OperationStep } from '../../../../domain/events/automations/definition.js';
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
}

export const templateChoice = (tokens: string) =>
  id.optional().describe(`A template that declares ${tokens}. By default a new one is made.`);

export const call = (name: string, operation: string, more: Partial<OperationStep>): OperationStep => ({
  name,
  type: 'operation',
  operation,
  ...more,
});
