import type { Request, Response } from 'express';
import type { ByteSource } from '../../../adapters/file-storage.js';
import type { KalturaSession } from '../../../domain/identity/kaltura-session.js';
import { answerBrowser } from '../../http/browser-answer.js';
import { sendFile, type FileAnswer } from '../../http/file-answer.js';
import type { OutputOf } from '../../http/operation-runner.js';
import type { Operation } from '../../http/operation.js';
import type { Outcome } from '../../http/pages/page.js';
import type { ErrorCodes } from './exception.js';
import type { Found, Window } from './lists.js';
import type { Given, Reader, Wire } from './values.js';

export interface OperationInput {
  params?: Record<string, string | number>;
  query?: Given;
  body?: unknown;
  /** For an operation that takes an upload. */
  file?: ByteSource;
  /** The session's, unless this names one. */
  accountId?: number;
}

export type ItemOf<Op> = OutputOf<Op> extends Found<infer Item> ? Item : never;

/** All that an action can reach: our operations, which check the caller as they do under /api/v1. */
export interface Context {
  call: <Op extends Operation>(operation: Op, input?: OperationInput) => Promise<OutputOf<Op>>;
  list: <Op extends Operation>(operation: Op, input: OperationInput, window?: Window) => Promise<Found<ItemOf<Op>>>;
  /** Absent for an action that is `open`. */
  session: (KalturaSession & { ks: string }) | undefined;
  /** As it was sent. Only an action that is `open` goes by it, since a KS names its own partner. */
  partnerId?: unknown;
  publicUrl: string;
}

/** An answer of bytes or a redirect, in place of an object. */
export class Served {
  constructor(private readonly answer: FileAnswer | Outcome) {}

  send(request: Request, response: Response): Promise<void> {
    const { answer } = this;
    return 'contentType' in answer
      ? sendFile(request, response, answer, false)
      : answerBrowser(request, response, async () => answer);
  }
}

export interface Action<Input = unknown> {
  takes: Reader<Input>;
  /** It needs no KS, and pays no heed to one. */
  open?: true;
  /** Under /api/v1, for a body that may be larger than others. Only an admin session gets it. */
  maxJsonBytes?: number;
  errors?: ErrorCodes;
  run(input: Input, context: Context): Promise<Wire | Served | void>;
}

export interface Service {
  errors?: ErrorCodes;
  actions: Record<string, Action>;
}

/** By Kaltura's names, which are matched in any letter case. */
export type Services = Record<string, Service>;

export const action = <Input>(declaration: Action<Input>): Action<Input> => declaration;
