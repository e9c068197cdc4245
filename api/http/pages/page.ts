import type { Request } from 'express';
import type { Problem } from '../../../domain/engine/problem.js';
import type { ApiDependencies } from '../dependencies.js';
import type { Operation } from '../operation.js';
import type { OperationRunner } from '../operation-runner.js';
import type { Html } from '../pages/html.js';

export type Path =
  | '/'
  | '/login'
  | '/login/password'
  | '/login/code'
  | '/login/second-factor'
  | '/login/sso'
  | '/login/sso/second-factor'
  | '/register'
  | '/token'
  | '/verify-email'
  | '/verify-email/resend'
  | '/forgot-password'
  | '/reset-password'
  | '/signed-in'
  | '/signed-in/link'
  | '/signed-in/unlink'
  | '/logout'
  | '/second-factor'
  | '/consent'
  | '/authorized-apps'
  | '/approval'
  | '/talks/respond'
  | '/talks/join'
  | '/mail/unsubscribe'
  | '/mail/preferences';

export interface View {
  title: string;
  content: Html;
  status?: number;
  /** Its form is sent without a click, where scripts run. */
  submitsItself?: boolean;
}

export type Outcome = View | { redirectTo: string };

/** One request for a page. */
export interface PageVisit {
  request: Request;
  dependencies: ApiDependencies;
  query: URLSearchParams;
  /** What was posted. Empty for a GET. */
  form: Record<string, string | undefined>;
  /** Why the form was refused. */
  problem?: Problem;
  /** These two are handed on from page to page. */
  account: string | undefined;
  returnTo: string | undefined;
  run: <Op extends Operation>(
    operation: Op,
    /** Its body, or the query of a GET. */
    input?: Record<string, unknown>,
    params?: Record<string, string>,
  ) => ReturnType<typeof OperationRunner.prototype.run<Op>>;
}

/** As much of a visit as drawing a form takes. */
export type FormVisit = Pick<PageVisit, 'account' | 'returnTo' | 'form' | 'problem'>;

export interface Page {
  path: Path;
  /** Any site may post to it, with any body or none. */
  takesAnyPost?: boolean;
  /** Changes nothing. It also answers a refused form, with `visit.problem` set. */
  show: (visit: PageVisit) => Outcome | Promise<Outcome>;
  submit: (visit: PageVisit) => Promise<Outcome>;
}

export function urlOf({ account, returnTo }: Pick<PageVisit, 'account' | 'returnTo'>, path: Path): string {
  const query = new URLSearchParams({ ...(account && { account }), ...(returnTo && { returnTo }) }).toString();
  return query ? `${path}?${query}` : path;
}
