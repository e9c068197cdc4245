// A profile's connection to its provider, as it is written.
import { z } from 'zod';
import { CLIENT_AUTHENTICATIONS, RESPONSE_MODES, RESPONSE_TYPES } from '../../../adapters/oidc/connection.js';
import { readCertificate } from '../../../adapters/saml/certificates.js';
import { invalidField } from '../../../domain/engine/problem.js';
import type { AuthStrategy, OAuthConfig, SamlConfig } from '../../../domain/sso/auth-profile.js';
import { text } from '../../http/fields.js';
import { parseInput } from '../../http/validation.js';
import { secureUrl } from './fields.js';

const HOUR_MS = 3600_000;
const word = text(1024).trim().min(1);
const algorithm = z.enum(['sha1', 'sha256']).default('sha256');
const certificate = text(20_000).overwrite((written) => readCertificate(written)?.pem ?? written);

const common = {
  issuer: word.optional().describe("SAML: Callboard's entity id. OAuth 2.0: the issuer that ID tokens must name."),
  callbackUrl: secureUrl.optional().describe('Follows from PUBLIC_URL unless it is set.'),
  logoutUrl: secureUrl.optional().describe("The provider's address for single logout."),
  logoutCallbackUrl: secureUrl.optional().describe('Follows from PUBLIC_URL unless it is set.'),
  requestIdExpirationPeriodMs: z
    .int()
    .min(1)
    .max(24 * HOUR_MS)
    .default(8 * HOUR_MS)
    .describe('How long a person may take at the provider.'),
};

export const samlConfig = z.strictObject({
  ...common,
  idpIssuer: word.optional().describe("The provider's entity id. Where it is set, no other passes."),
  entryPoint: secureUrl,
  cert: certificate,
  rolloverCert: certificate.optional().describe('A second certificate, which is accepted as well.'),
  validateInResponseTo: z.boolean().default(true),
  digestAlgorithm: algorithm,
  signatureAlgorithm: algorithm,
  enableRequestSign: z.boolean().default(false),
  enableAssertsDecryption: z.boolean().default(false),
  disableRequestedAuthnContext: z.boolean().default(true),
}) satisfies z.ZodType<SamlConfig>;

export const oauthConfig = z.strictObject({
  ...common,
  clientId: word,
  clientAuthentication: z.enum(CLIENT_AUTHENTICATIONS).default('client_secret_post'),
  authorizationURL: secureUrl,
  tokenURL: secureUrl,
  userInfoURL: secureUrl.optional(),
  jwksURL: secureUrl.optional().describe('Found through the issuer unless it is set.'),
  scope: word.default('openid profile email'),
  responseType: z.enum(RESPONSE_TYPES).default('code'),
  responseMode: z.enum(RESPONSE_MODES).optional(),
  usesPkce: z.boolean().default(true),
}) satisfies z.ZodType<OAuthConfig>;

/** Any of a shape's fields. Null or an empty text puts one back to its default. */
function changesTo<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const entries = Object.entries(shape).map(([field, schema]) => {
    const bare = schema instanceof z.ZodDefault ? (schema.unwrap() as z.ZodType) : schema;
    const change = z.preprocess((given) => (given === '' ? null : given), bare.nullable()).optional();
    return [field, schema.description ? change.describe(schema.description) : change];
  });
  return Object.fromEntries(entries) as {
    [Field in keyof Shape]: z.ZodOptional<z.ZodNullable<z.ZodType<z.output<Shape[Field]>, z.input<Shape[Field]>>>>;
  };
}

export const configChanges = z
  .strictObject({
    ...changesTo({ ...samlConfig.shape, ...oauthConfig.shape }),
    clientSecret: text(4000).trim().min(1).optional().describe('It is never returned.'),
  })
  .describe("The fields of the profile's authStrategy. On a change, those left out stay, and null resets one.");

export type ConfigChanges = z.output<typeof configChanges>;

export function requireCertificates(given: ConfigChanges = {}): void {
  const field = (['cert', 'rolloverCert'] as const).find((it) => given[it] && !readCertificate(given[it]));
  const message = 'Give one X.509 certificate in PEM, with or without its BEGIN and END lines.';
  if (field) throw invalidField(`authStrategyConfig.${field}`, 'format', message);
}

/** Lays each set of fields over those before it, and refuses a result that is not whole. */
export function completeConfig(strategy: AuthStrategy, ...layers: object[]): SamlConfig | OAuthConfig {
  const fields = Object.fromEntries(layers.flatMap((layer) => Object.entries(layer)));
  const authStrategyConfig = Object.fromEntries(Object.entries(fields).filter(([, value]) => (value ?? null) !== null));
  const schema = z.object({ authStrategyConfig: strategy === 'saml' ? samlConfig : oauthConfig });
  return (parseInput(schema, { authStrategyConfig }, 'body') as z.output<typeof schema>).authStrategyConfig;
}
