import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { msToTs } from '@temporalio/common/time';
import proto from '@temporalio/proto';
import { Problem } from '../../domain/engine/problem.js';
import { SEARCH_ATTRIBUTES } from '../../domain/engine/workflow-command.js';
import { hasStatus } from './grpc-status.js';

const isNotOurs = (error: unknown) => hasStatus(error, 'permissionDenied') || hasStatus(error, 'unimplemented');

/** Creates the namespace and its search attributes where they are missing. Where we may not, it says what to ask for. */
export async function setUpNamespace(connection: Connection, namespace: string): Promise<void> {
  if (!(await hasNamespace(connection, namespace))) {
    const creation = { namespace, workflowExecutionRetentionPeriod: msToTs('7d') };
    await unlessPresent(connection.workflowService.registerNamespace(creation)).catch((error: unknown) => {
      const message = `The namespace ${namespace} does not exist, and Temporal does not let Callboard create it. Create it, or correct TEMPORAL_NAMESPACE.`;
      throw isNotOurs(error) ? new Problem('forbidden', 'namespaceMissing', message) : error;
    });
  }
  try {
    const { customAttributes } = await onceKnown(() => connection.operatorService.listSearchAttributes({ namespace }));
    const missing = Object.values(SEARCH_ATTRIBUTES).filter((name) => !(name in customAttributes));
    if (missing.length > 0) await addKeywordAttributes(connection, namespace, missing);
  } catch (error) {
    if (!isNotOurs(error)) throw error;
    const missing = await listMissingAttributes(connection, namespace);
    if (missing.length > 0) throw attributesNotOurs(namespace, missing);
  }
}

export async function hasNamespace(connection: Connection, namespace: string): Promise<boolean> {
  try {
    await connection.workflowService.describeNamespace({ namespace });
    return true;
  } catch (error) {
    if (hasStatus(error, 'notFound')) return false;
    throw error;
  }
}

/** Tries each in a query, which takes no more than the right to read. Temporal Cloud has no operator service. */
export async function listMissingAttributes(connection: Connection, namespace: string): Promise<string[]> {
  const missing: string[] = [];
  for (const name of Object.values(SEARCH_ATTRIBUTES)) {
    try {
      await connection.workflowService.countWorkflowExecutions({ namespace, query: `${name} = "none"` });
    } catch (error) {
      if (!hasStatus(error, 'invalidArgument')) throw error;
      missing.push(name);
    }
  }
  return missing;
}

export async function addKeywordAttributes(connection: Connection, namespace: string, names: string[]): Promise<void> {
  const keyword = proto.temporal.api.enums.v1.IndexedValueType.INDEXED_VALUE_TYPE_KEYWORD;
  const searchAttributes = Object.fromEntries(names.map((name) => [name, keyword]));
  await unlessPresent(connection.operatorService.addSearchAttributes({ namespace, searchAttributes }));
}

function attributesNotOurs(namespace: string, names: string[]): Problem {
  const flags = names.map((name) => `--search-attribute ${name}=Keyword`).join(' ');
  const lines = [
    `Temporal does not let Callboard add search attributes to ${namespace}. Add ${names.join(', ')} as Keyword, and run this again. In Temporal Cloud:`,
    `  tcld namespace search-attributes add --namespace ${namespace} ${flags}`,
  ];
  return new Problem('forbidden', 'searchAttributesMissing', lines.join('\n'));
}

/** The server's parts learn of a new namespace through a cache, which takes some seconds. */
async function onceKnown<Result>(call: () => Promise<Result>): Promise<Result> {
  const giveUpAt = Date.now() + 30_000;
  for (;;) {
    try {
      return await call();
    } catch (error) {
      if (!hasStatus(error, 'notFound') || Date.now() > giveUpAt) throw error;
      await sleep(100);
    }
  }
}

async function unlessPresent(creation: Promise<unknown>): Promise<void> {
  try {
    await creation;
  } catch (error) {
    if (!hasStatus(error, 'alreadyExists')) throw error;
  }
}
