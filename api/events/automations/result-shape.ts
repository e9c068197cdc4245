// What an operation's answer holds, read from its JSON Schema.
import { z } from 'zod';

export type Shape = z.core.JSONSchema.JSONSchema;

export const shapeOf = (output: z.ZodType): Shape => z.toJSONSchema(output, { io: 'output', unrepresentable: 'any' });

/** At any depth. */
export function fieldNamesIn(part: unknown): string[] {
  if (typeof part !== 'object' || part === null) return [];
  const { examples: _, ...shape } = part as Shape;
  return [...Object.keys(shape.properties ?? {}), ...Object.values(shape).flatMap(fieldNamesIn)];
}

function alternativesOf(shape: Shape, root: Shape): Shape[] {
  if (shape.$ref) return alternativesOf(root.$defs?.[shape.$ref.replace('#/$defs/', '')] ?? {}, root);
  const alternatives = shape.anyOf ?? shape.oneOf;
  return alternatives
    ? alternatives.flatMap((each) => alternativesOf(each, root))
    : shape.type === 'null'
      ? []
      : [shape];
}

/** The first field along the path that the answer cannot have, with those that it has there. */
export function findUnknownField(root: Shape, path: string[]): { field: string; known: string[] } | undefined {
  let shapes = alternativesOf(root, root);
  for (const field of path) {
    if (shapes.some(({ type, additionalProperties }) => !type || additionalProperties)) return undefined;
    const fields = shapes.flatMap(({ properties = {} }) => Object.entries(properties));
    const inner = fields.filter(([name]) => name === field);
    if (inner.length === 0) return { field, known: [...new Set(fields.map(([name]) => name))] };
    shapes = inner.flatMap(([, shape]) => alternativesOf(shape as Shape, root));
  }
  return undefined;
}
