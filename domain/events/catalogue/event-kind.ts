import { z } from 'zod';
import type { Permission } from '../../identity/permissions.js';

const NOTHING = {};

/** What an event means, and the fields of its `data`: ids, counts, codes and field names, and nothing personal. */
export function kind<Shape extends z.ZodRawShape = typeof NOTHING>(description: string, shape = NOTHING as Shape) {
  return { description, data: z.strictObject(shape) };
}

export interface EventKind {
  description: string;
  data: z.ZodObject;
  /** Needed to read it, besides `events:read`. */
  permission: Permission;
}

export function readWith<Kinds extends Record<string, Omit<EventKind, 'permission'>>>(
  permission: Permission,
  kinds: Kinds,
) {
  const entries = Object.entries(kinds).map(([type, described]) => [type, { ...described, permission }]);
  return Object.fromEntries(entries) as { [Type in keyof Kinds]: Kinds[Type] & { permission: Permission } };
}

export const [id, word, words, count] = [z.string(), z.string(), z.array(z.string()), z.int()];
export const integerId = z.int();
export const fields = words.describe('The names of the fields that the change gave, without their values.');
export const code = word.optional().describe('Why it failed, if it did.');

type Kind<Shape extends z.ZodRawShape> = ReturnType<typeof kind<Shape>>;

/** The three events of a thing that is created, updated and deleted. `atCreation` is the data of the first. */
export function lifeOf<Entity extends string, Shape extends z.ZodRawShape = typeof NOTHING>(
  entity: Entity,
  subject: string,
  atCreation = NOTHING as Shape,
) {
  return {
    [`${entity}.created`]: kind(`${subject} was created.`, atCreation),
    [`${entity}.updated`]: kind(`${subject} was changed.`, { fields }),
    [`${entity}.deleted`]: kind(`${subject} was deleted.`),
  } as Record<`${Entity}.created`, Kind<Shape>> &
    Record<`${Entity}.updated`, Kind<{ fields: typeof fields }>> &
    Record<`${Entity}.deleted`, Kind<typeof NOTHING>>;
}
