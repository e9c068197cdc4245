import type { Json, JsonObject } from '../../../domain/events/automations/definition.js';
import type { Author } from '../../../domain/events/automations/run.js';
import type { Scope } from '../../database.js';

interface OperationInput {
  params?: Json | undefined;
  query?: Json | undefined;
  body?: Json | undefined;
}

interface AdmittedOperation {
  /** If so, it must run in the transaction that notes its step as done. That is what makes it happen once. */
  changes: boolean;
  run(scope: Scope): Promise<JsonObject>;
}

/**
 * How steps reach the API's operations, which activities may not import. It authorises and validates as for a request
 * of the author's, and throws the same problems.
 */
export type AdmitOperation = (
  scope: Scope,
  author: Author,
  operationId: string,
  input: OperationInput,
) => Promise<AdmittedOperation>;
