import { z } from 'zod';
import { jwtQrCode } from '../../adapters/mail/qr-code.js';
import { checkTokenPlaces } from '../../adapters/mail/token-places.js';
import { getAccountSettings } from '../../db/identity/accounts.js';
import { findUserKnownAs } from '../../db/identity/users.js';
import { invalidField, messageOf } from '../../domain/engine/problem.js';
import { readPrivileges } from '../../domain/identity/privileges.js';
import { checkReturnTo, isAllowedTarget } from '../../domain/identity/return-to.js';
import { permissionsFor } from '../../domain/identity/roles.js';
import { addressFieldOf, tokensOf, type EmailContent, type TokenType } from '../../domain/messaging/email-template.js';
import { EACH_RECIPIENT, placeholderFor, shareValues, type MessageParams } from '../../domain/messaging/mail-plan.js';
import type { MagicLinkToken, PersonalTokens, QrCodeToken } from '../../domain/messaging/personal-tokens.js';
import { may, type Caller } from '../http/caller.js';
import { EXAMPLE_ID, returnTo, text } from '../http/fields.js';
import type { Call } from '../http/operation.js';
import { parseInput } from '../http/validation.js';
import { webAddress, type msgParams } from './fields.js';

type Sender = Call<unknown, unknown, unknown, Caller>;

const magicLink = z.strictObject({
  baseURL: webAddress.optional(),
  returnTo: returnTo.optional(),
  expiry: z
    .number()
    .positive()
    .max(24 * 90)
    .default(24),
  privileges: text(1000)
    .superRefine((privileges, context) => {
      const fault = readPrivileges(privileges);
      if (typeof fault === 'string') context.addIssue(fault);
    })
    .optional(),
});

const color = z
  .string()
  .regex(/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i, 'Give a colour such as #1a2b3c.')
  .optional();
const qrCode = z.strictObject({
  payload: z.record(z.string(), z.unknown()),
  secret: text(1000).min(1),
  options: z
    .strictObject({
      color: z.strictObject({ dark: color, light: color }),
      scale: z.int().min(2).max(10),
      width: z.int().min(200).max(1000),
      margin: z.int().min(0).max(10),
      errorCorrectionLevel: z.enum(['L', 'M', 'Q', 'H']),
    })
    .partial()
    .default({}),
});

function parse<Schema extends z.ZodType>(schema: Schema, field: string, value: unknown): z.output<Schema> {
  const parsed = parseInput(z.object({ [field]: schema }), { [field]: value }, 'body');
  return (parsed as Record<string, z.output<Schema>>)[field] as z.output<Schema>;
}

/** Settles what each token stands for: a value that all share, or the way to make one for each recipient. */
export async function resolveTokens(call: Sender, content: EmailContent, given: z.output<typeof msgParams>) {
  checkDeclared(content, given);
  const used = new Set(tokensOf(content).map(({ meaning }) => meaning.param));
  const params: MessageParams = { strings: {}, users: {} };
  const personalTokens: PersonalTokens = {};
  for (const [name, { type }] of Object.entries(content.msgParamsMap)) {
    const field = `msgParams.${name}`;
    const { value, type: givenType } = (Object.hasOwn(given, name) ? given[name] : undefined) ?? {};
    const isLink = givenType === 'MagicLink' || (givenType !== 'String' && typeof value === 'object');
    const kind: TokenType = type === 'Dynamic' ? (isLink ? 'MagicLink' : 'String') : type;

    if (kind === 'String' || kind === 'User') {
      const written = parse(z.string('Give a text.').optional(), field, value);
      if (written === undefined || (kind === 'User' && written === EACH_RECIPIENT)) continue;
      if (kind === 'String') params.strings[name] = written;
      else params.users[name] = (await findUserKnownAs(call.scope, written)) ?? unknownUser(field);
    } else if (used.has(name)) {
      params.strings[name] = placeholderFor(name);
      if (kind === 'MagicLink') personalTokens[name] = await magicLinkOf(call, content, field, value);
      else if (kind === 'JwtQrCode') personalTokens[name] = await qrCodeOf(call, field, value);
      else personalTokens[name] = { type: kind, uri: parse(webAddress.optional(), field, value || undefined) ?? null };
    }
  }
  checkTokenPlaces(content, personalTokens);
  return { sharedValues: shareValues(content, params), personalTokens };
}

function checkDeclared({ msgParamsMap }: EmailContent, given: z.output<typeof msgParams>): void {
  for (const [name, { type, value }] of Object.entries(given)) {
    const field = `msgParams.${name}`;
    const declared = Object.hasOwn(msgParamsMap, name) ? msgParamsMap[name]?.type : undefined;
    if (!declared && name === 'recipient' && value === EACH_RECIPIENT) continue;
    if (!declared) throw invalidField(field, 'unknownToken', "The template's msgParamsMap has no such token.");
    const fits = type === declared || (declared === 'Dynamic' && (type === 'String' || type === 'MagicLink'));
    if (type && !fits) throw invalidField(field, 'wrongTokenType', `The template declares it as ${declared}.`);
  }
}

function unknownUser(field: string): never {
  throw invalidField(
    field,
    'unknownUser',
    `Give a user's id, address or externalId, or ${EACH_RECIPIENT} for each recipient.`,
  );
}

async function magicLinkOf(
  call: Sender,
  content: EmailContent,
  field: string,
  value: unknown,
): Promise<MagicLinkToken> {
  const link = parse(magicLink, field, value ?? {});
  if (content.cc || content.bcc || addressFieldOf(content).name !== 'email') {
    const message =
      'A link that signs someone in goes to their own address alone. Use a template with no cc, bcc or other toAttributePath.';
    throw invalidField(field, 'linkWouldLeak', message);
  }
  const { publicUrl } = call.dependencies.settings;
  const settings = await getAccountSettings(call.scope);
  checkReturnTo(link.returnTo, settings, publicUrl, `${field}.returnTo`);
  // That page gets the token. Whoever may edit the allow-list need not be held to it.
  if (link.baseURL && !may(call.caller, 'accounts:write') && !isAllowedTarget(link.baseURL, settings, publicUrl))
    throw invalidField(
      `${field}.baseURL`,
      'baseUrlNotAllowed',
      "Give a URL that the account's returnToAllowList covers.",
    );

  // Of our own pages only one takes tokens, so any other is where to go afterwards.
  const own =
    link.baseURL && new URL(link.baseURL).origin === new URL(publicUrl).origin ? new URL(link.baseURL) : undefined;
  return {
    type: 'MagicLink',
    baseURL: own ? null : (link.baseURL ?? null),
    returnTo: link.returnTo ?? (own && !/^\/(token)?$/.test(own.pathname) ? own.href : null),
    expiry: link.expiry,
    privileges: link.privileges || null,
    senderHolds: permissionsFor(call.caller.grants),
  };
}

async function qrCodeOf({ dependencies }: Sender, field: string, value: unknown): Promise<QrCodeToken> {
  const { payload, secret, options } = parse(qrCode, field, value);
  await jwtQrCode({ sub: EXAMPLE_ID, jti: `${EXAMPLE_ID}.1000000`, iat: 2 ** 31, ...payload }, secret, options).catch(
    (error: unknown) => {
      throw invalidField(
        `${field}.payload`,
        'createJwtQrCodeFailed',
        `No QR code can be made of it: ${messageOf(error)}.`,
      );
    },
  );
  return { type: 'JwtQrCode', payload, sealedSecret: dependencies.secrets.seal(secret), options };
}
