import { z } from 'zod';
import { parserKindOf } from '../../adapters/connectors/generic-pipeline.js';
import { checkPlaceholders } from '../../adapters/connectors/generic-target.js';
import { certificate, protocol } from '../../adapters/connectors/setting-fields.js';
import { objectionToAddress } from '../../adapters/transports/server-address.js';
import { readXmlFile } from '../../adapters/xml/xml-file.js';
import { RESULT_PARSERS } from '../../adapters/xml/xml-tools.js';
import * as stored from '../../db/distribution/generic-providers.js';
import { discardFiles } from '../../db/engine/discarded-files.js';
import { ACTIONS } from '../../domain/distribution/entry-distribution.js';
import { HTTP_METHODS } from '../../domain/distribution/generic-action.js';
import { invalidField } from '../../domain/engine/problem.js';
import {
  changesBody,
  EXAMPLE_ROW,
  integerId,
  integerIdParams,
  integerIdText,
  integerRow,
  requestBody,
  resource,
  text,
  uploadedFile,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { checkCode, fieldLists, xsltEngine } from './shared-fields.js';

const MAX_CODE_LENGTH = 1_000_000;
const code = text(MAX_CODE_LENGTH).nullable();

const shown = {
  protocol,
  serverAddress: z.string().trim().min(1).max(2000).describe('A host, a host with a port, or a URL.'),
  remotePath: text(2000).describe('May hold {REMOTE_ID}, {ENTRY_ID} and {DISTRIBUTION_ID}.'),
  remoteUsername: text(255).nullable(),
  trustedCertificate: certificate,
  httpMethod: z.enum(HTTP_METHODS).nullable().describe('POST if not given, and GET for a report.'),
  idempotent: z.boolean().describe('The partner makes one object however often the same Idempotency-Key is sent.'),
  lookupPath: text(2000)
    .nullable()
    .describe('Where a GET finds what a submit made, or answers 404. May hold {IDEMPOTENCY_KEY}.'),
  xsltEngine: xsltEngine.nullable().describe("The profile's, if not given."),
  mrssTransformer: code.describe('XSLT that makes what is sent from the MRSS.'),
  mrssValidator: code.describe('XSD that it must meet.'),
  resultsParser: z.enum(RESULT_PARSERS).nullable(),
  resultsTransformer: code.describe('Finds the remote id in the answer, or the plays and views in a report.'),
  ...fieldLists,
};
const fields = {
  ...shown,
  remotePassword: text(4000)
    .nullable()
    .describe("Also the key's passphrase. Over HTTP with no user name, a bearer token."),
  privateKey: text(20_000).nullable(),
};
const action = z.enum(ACTIONS);
const example = {
  genericProviderId: 5,
  action: 'submit',
  protocol: 'https',
  serverAddress: 'ingest.example.com',
  remotePath: '/videos',
  resultsTransformer: '//id',
} as const;

const genericAction = resource(
  'GenericAction',
  { ...integerRow, genericProviderId: z.int(), action, ...shown, hasPassword: z.boolean(), hasPrivateKey: z.boolean() },
  {
    ...EXAMPLE_ROW,
    ...example,
    id: 9,
    remoteUsername: null,
    trustedCertificate: null,
    httpMethod: null,
    idempotent: true,
    lookupPath: null,
    xsltEngine: null,
    mrssTransformer: null,
    mrssValidator: null,
    resultsParser: 'xpath',
    editableFields: [],
    mandatoryFields: [],
    hasPassword: true,
    hasPrivateKey: false,
  },
);

const present = (found: stored.GenericActionRow) => ({
  ...found,
  hasPassword: found.sealedPassword !== null,
  hasPrivateKey: found.sealedPrivateKey !== null,
});

function withSecretsSealed<Given extends { remotePassword?: string | null; privateKey?: string | null }>(
  { dependencies }: Call,
  { remotePassword, privateKey, ...rest }: Given,
) {
  const seal = (secret: string | null) => (secret ? dependencies.secrets.seal(secret) : null);
  return {
    ...rest,
    ...(remotePassword !== undefined && { sealedPassword: seal(remotePassword) }),
    ...(privateKey !== undefined && { sealedPrivateKey: seal(privateKey) }),
  };
}

/** A refusal here rolls the change back. */
async function checked({ dependencies: { xml } }: Call, saved: stored.GenericActionRow) {
  const objection = objectionToAddress(saved.protocol, saved.serverAddress);
  if (objection) throw invalidField('serverAddress', 'invalidAddress', objection);
  checkPlaceholders(saved);
  const engine = saved.xsltEngine ?? undefined;
  const kinds = {
    mrssTransformer: 'stylesheet',
    mrssValidator: 'schema',
    resultsTransformer: parserKindOf(saved),
  } as const;
  for (const [field, kind] of Object.entries(kinds)) {
    const source = saved[field as keyof typeof kinds];
    const isGuessed = field === 'resultsTransformer' && !saved.resultsParser;
    const advice = isGuessed ? 'If it is a regular expression, set resultsParser to regex.' : undefined;
    if (source) await checkCode(xml, field, { kind, source, engine }, advice);
  }
  return present(saved);
}

export const createGenericAction = operation({
  method: 'POST',
  path: '/distribution/generic-actions',
  permission: 'distribution:configure',
  summary: 'Say how a generic provider submits, updates, deletes or reports',
  body: requestBody(
    {
      ...z.object(fields).partial().shape,
      genericProviderId: integerId,
      action,
      protocol,
      serverAddress: fields.serverAddress,
    },
    example,
  ),
  status: 201,
  output: genericAction,
  refusals: [409],
  handle: async (call) =>
    checked(call, await stored.createGenericAction(call.scope, withSecretsSealed(call, call.body))),
});

export const listGenericActions = operation({
  method: 'GET',
  path: '/distribution/generic-actions',
  permission: 'distribution:read',
  summary: 'List the actions of generic providers',
  query: listQuery(stored.genericActionListing, 'createdAt', {
    id: by.anyOf(integerIdText),
    genericProviderId: by.anyOf(integerIdText),
    action: by.anyOf(action),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(genericAction),
  handle: async (call) => listed(call, await stored.listGenericActions(call.scope, call.query), present),
});

export const getGenericAction = operation({
  method: 'GET',
  path: '/distribution/generic-actions/{id}',
  permission: 'distribution:read',
  summary: 'Get an action',
  params: integerIdParams,
  output: genericAction,
  handle: async ({ scope, params }) => present(await stored.getGenericAction(scope, params.id)),
});

export const updateGenericAction = operation({
  method: 'PATCH',
  path: '/distribution/generic-actions/{id}',
  permission: 'distribution:configure',
  summary: 'Change an action, or set its transforms',
  description: 'A broken stylesheet, schema or parser is refused with its line.',
  params: integerIdParams,
  body: changesBody(fields, { resultsParser: 'regex', resultsTransformer: 'id=(\\w+)' }),
  output: genericAction,
  handle: async (call) =>
    checked(call, await stored.updateGenericAction(call.scope, call.params.id, withSecretsSealed(call, call.body))),
});

export const uploadGenericActionTransform = operation({
  method: 'POST',
  path: '/distribution/generic-actions/{id}/transforms/{field}',
  permission: 'distribution:configure',
  summary: "Set one of an action's transforms from a file",
  params: z.object({ id: integerIdText, field: z.enum(['mrssTransformer', 'mrssValidator', 'resultsTransformer']) }),
  body: uploadedFile,
  maxUploadBytes: MAX_CODE_LENGTH,
  output: genericAction,
  async handle(call) {
    const { scope, params, body, dependencies } = call;
    const content = await readXmlFile(await dependencies.files.open(body.key));
    const { resultsParser } = await stored.getGenericAction(scope, params.id);
    const isXml =
      params.field !== 'resultsTransformer' ||
      parserKindOf({ resultsParser, resultsTransformer: content }) === 'stylesheet';
    // Blank lines count towards the line of a fault, but are no part of a pattern.
    const source = isXml ? content : content.trim();
    await discardFiles(scope, [body.key]);
    return checked(call, await stored.updateGenericAction(scope, params.id, { [params.field]: source }));
  },
});

export const deleteGenericAction = operation({
  method: 'DELETE',
  path: '/distribution/generic-actions/{id}',
  permission: 'distribution:configure',
  summary: 'Delete an action',
  params: integerIdParams,
  handle: ({ scope, params }) => stored.deleteGenericAction(scope, params.id),
});
