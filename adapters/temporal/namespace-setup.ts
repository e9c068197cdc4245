import { setTimeout as sleep } from 'node:timers/promises';
import { isGrpcServiceError, type Connection } from '@temporalio/client';
import { msToTs } from '@temporalio/common/time';
import proto from '@temporalio/proto';
import { SEARCH_ATTRIBUTES } from '../../domain/engine/workflow-command.js';

const NOT_FOUND = 5;
const ALREADY_EXISTS = 6;
const hasStatus = (error: unknown, status: number) => isGrpcServiceError(error) && error.code.valueOf() === status;

/** Creates the namespace and its search attributes where they are missing. */
export async function setUpNamespace(connection: Connection, namespace: string): Promise<void> {
  try {
    await connection.workflowService.describeNamespace({ namespace });
  } catch (error) {
    if (!hasStatus(error, NOT_FOUND)) throw error;
    await unlessPresent(
      connection.workflowService.registerNamespace({ namespace, workflowExecutionRetentionPeriod: msToTs('7d') }),
    );
  }
  const { customAttributes } = await onceKnown(() => connection.operatorService.listSearchAttributes({ namespace }));
  const missing = Object.values(SEARCH_ATTRIBUTES).filter((name) => !(name in customAttributes));
  if (missing.length > 0) await addKeywordAttributes(connection, namespace, missing);
}

export async function addKeywordAttributes(connection: Connection, namespace: string, names: string[]): Promise<void> {
  const keyword = proto.temporal.api.enums.v1.IndexedValueType.INDEXED_VALUE_TYPE_KEYWORD;
  const searchAttributes = Object.fromEntries(names.map((name) => [name, keyword]));
  await unlessPresent(connection.operatorService.addSearchAttributes({ namespace, searchAttributes }));
}

/** The server's parts learn of a new namespace through a cache, which takes some seconds. */
async function onceKnown<Result>(call: () => Promise<Result>): Promise<Result> {
  const giveUpAt = Date.now() + 30_000;
  for (;;) {
    try {
      return await call();
    } catch (error) {
      if (!hasStatus(error, NOT_FOUND) || Date.now() > giveUpAt) throw error;
      await sleep(100);
    }
  }
}

async function unlessPresent(creation: Promise<unknown>): Promise<void> {
  try {
    await creation;
  } catch (error) {
    if (!hasStatus(error, ALREADY_EXISTS)) throw error;
  }
}
