import { Validator, type Schema } from '@cfworker/json-schema';

export function validateSchema(schema: Schema, value: unknown): { valid: boolean; errors: string[] } {
  const { valid, errors } = new Validator(structuredClone(schema)).validate(value);
  // The last is the most exact, and those before it only say in which field it lies.
  return {
    valid,
    errors: errors
      .toReversed()
      .map(({ instanceLocation, error }) => `${instanceLocation.slice(2) || 'settings'}: ${error}`),
  };
}
