// Which operations can be steps. The rules read declarations, so they also hold for operations that do not exist yet.
import { z } from 'zod';
import { invalidField } from '../../../domain/engine/problem.js';
import type { Operation, Probe, Registry } from '../../http/operation.js';
import { fieldNamesIn, shapeOf } from './result-shape.js';

const CREDENTIAL = /^(secret|token|ks|recoveryCodes|\w+Secret|(access|refresh|challenge)_?Token)$/i;
const SIGNING_IN = /^\/(auth|oauth|sso|kaltura-sessions)(\/|$)/;
const FOR_A_PERSON = new Set(['createPushSubscription', 'answerApproval']);

/** Why it cannot be a step, if it cannot. */
export function obstacleTo(id: string, operation: Operation | Probe): string | undefined {
  if (operation.permission === 'none') return 'it describes the server, and nothing in an account';
  const { permission, path, output } = operation;
  if (operation.maxUploadBytes || operation.maxRawBytes) return 'it takes a file, and a step has only JSON to give';
  if (output instanceof z.ZodCustom) return 'it answers with a file, a stream or a page, and a step keeps only JSON';
  if (output && fieldNamesIn(shapeOf(output)).some((name) => CREDENTIAL.test(name)))
    return 'it hands out a credential, and the results of steps are stored';
  if (FOR_A_PERSON.has(id) || ((permission === 'public' || permission === 'self') && SIGNING_IN.test(path)))
    return 'it is for a person at their own device';
  if (operation.ownTransactions) return 'it commits in several parts, so it could take effect twice after a crash';
  return undefined;
}

const judged = new WeakMap<Operation | Probe, string | undefined>();

export function findStepOperation(registry: Registry, id: string): Operation {
  const operation = Object.values(registry).find((group) => Object.hasOwn(group, id))?.[id];
  if (!operation)
    throw invalidField('operation', 'unknownOperation', 'No operation has this id. Give an operationId from /docs.');
  if (!judged.has(operation)) judged.set(operation, obstacleTo(id, operation));
  const obstacle = judged.get(operation);
  if (obstacle) throw invalidField('operation', 'notAStep', `${id} cannot be a step: ${obstacle}.`);
  return operation as Operation;
}
