// /kaltura/api_v3: every answer is HTTP 200, in JSON or XML.
import type { RequestHandler } from 'express';
import { Problem } from '../../../domain/engine/problem.js';
import { may } from '../../http/caller.js';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';
import { letUploadEnd } from '../../http/problems.js';
import { Served, type Services } from './action.js';
import { identify } from './authentication.js';
import { Dispatcher, type ActionCall } from './dispatcher.js';
import { valueNamed } from './fields.js';
import { MultipartReader } from './multipart.js';
import { runMultirequest } from './multirequest.js';
import { formatOf, sendResult, type Format, type Result } from './v3-answer.js';
import { merge, readBodyParameters, readUrlParameters } from './v3-request.js';
import type { Given } from './values.js';

/** What clients send with any call, and is no parameter of its action. */
const ENVELOPE =
  /^(service|action|ks|format|partnerId|apiVersion|clientTag|kalsig|ignoreNull|nocache|responseProfile|language|userLanguage)$/i;

export function serveV3(services: Services, runner: OperationRunner, dependencies: ApiDependencies): RequestHandler {
  return async (request, response) => {
    const startedAt = performance.now();
    const dispatcher = new Dispatcher(services, runner, dependencies, request, response);
    const multipart = new MultipartReader(dependencies.files);
    // A request that cannot be read may not get as far as its format. Clients that want XML say so in a header too.
    let format: Format = /\bxml\b/.test(request.get('Accept') ?? '') ? 'xml' : 'json';

    async function answer(): Promise<Result | Served> {
      const inUrl = readUrlParameters(request);
      const inBody = await readBodyParameters(request, (parametersOf) =>
        multipart.read(request, (parts) => mayUpload(dependencies, merge(parametersOf(parts), inUrl))),
      );
      const given = merge(inBody, inUrl);
      format = formatOf(request, valueNamed(given, 'format'));
      const run = (call: Given) => dispatcher.dispatch(callIn(call));
      return textNamed(given, 'service').toLowerCase() === 'multirequest' ? runMultirequest(given, run) : run(given);
    }

    const outcome = await answer().catch((error: unknown) => dispatcher.explain(error));
    await multipart.discard();
    if (outcome instanceof Served) return outcome.send(request, response);
    sendResult(response, format, outcome, (performance.now() - startedAt) / 1000);
    letUploadEnd(request);
  };
}

function textNamed(given: Given, name: string): string {
  const value = valueNamed(given, name);
  return typeof value === 'string' ? value : '';
}

function callIn(given: Given): ActionCall {
  const [service, action] = [textNamed(given, 'service'), textNamed(given, 'action')];
  return {
    service,
    action,
    path: `/api_v3/service/${service}/action/${action}`,
    ks: textNamed(given, 'ks') || undefined,
    given: Object.fromEntries(Object.entries(given).filter(([name]) => !ENVELOPE.test(name))),
    partnerId: valueNamed(given, 'partnerId'),
  };
}

async function mayUpload(dependencies: ApiDependencies, given: Given): Promise<boolean> {
  const ks = textNamed(given, 'ks');
  if (!ks) return false;
  const { caller } = await identify(dependencies, ks);
  return !(caller instanceof Problem) && (may(caller, 'media:upload') || may(caller, 'media:write'));
}
