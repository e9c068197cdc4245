// Checks what a provider sends back, and gives it one shape for every protocol.
import type { AuthorizationChecks } from '../../../adapters/oidc/connection.js';
import { finishAuthorization, type CallbackParameters } from '../../../adapters/oidc/login.js';
import { readCertificate } from '../../../adapters/saml/certificates.js';
import type { SamlSession } from '../../../adapters/saml/connection.js';
import { readSamlResponse } from '../../../adapters/saml/login.js';
import type { AuthProfile } from '../../../db/sso/auth-profiles.js';
import { isFirstSight } from '../../../db/sso/login-states.js';
import type { SsoLogin } from '../../../db/sso/logins.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import { normaliseAddress } from '../../../domain/identity/email-address.js';
import { claimsFromJson, type Claims } from '../../../domain/sso/claims.js';
import { loginRefused } from '../../../domain/sso/login-refusal.js';
import { connectionOf } from './connections.js';
import type { LoginInHand } from './login-failure.js';

/** Kept, sealed, while the person is at the provider. */
export interface AwaitedAnswer {
  checks: AuthorizationChecks;
  origURL: string | undefined;
}

/** The person's session at the provider, as single logout needs it. */
export interface ProviderSession {
  id?: string | undefined;
  issuer?: string | undefined;
  saml?: SamlSession | undefined;
  idToken?: string | undefined;
}

export interface ProviderAnswer {
  claims: Claims;
  stableId?: string | undefined;
  session: ProviderSession;
  isSignatureUnchecked?: boolean | undefined;
}

export const samlRequestIdOf = ({ id }: SsoLogin) => `_${id}`;

const storable = (text: string | undefined) => text && excerpt(text, 2000);

export async function readAnswer(
  { scope, dependencies, login }: LoginInHand,
  profile: AuthProfile,
  { checks }: AwaitedAnswer,
  fields: CallbackParameters,
): Promise<ProviderAnswer> {
  const { saml, oidc } = connectionOf(dependencies, profile);
  if (oidc) {
    const answer = await finishAuthorization(dependencies.outbound, oidc, fields, checks);
    const { subject: stableId, idToken, isSignatureUnchecked } = answer;
    const claims = claimsFromJson(answer.claims);
    return { claims, stableId, isSignatureUnchecked, session: { id: storable(claims.get('sid')?.[0]), idToken } };
  }

  if (!fields.SAMLResponse) throw loginRefused('incompleteAnswer', "The provider's answer has no SAMLResponse.");
  if (!saml.certificates.every(readCertificate))
    throw loginRefused('placeholderCertificate', "The profile's certificate is a placeholder. Give it the provider's.");
  const assertion = await readSamlResponse(saml, fields.SAMLResponse, samlRequestIdOf(login));
  const { id, issuer, session, attributes, usableUntil } = assertion;
  if (!(await isFirstSight(scope.db, [scope.accountId, issuer, id], usableUntil)))
    throw loginRefused('assertionReplayed', 'This assertion has been used before.');
  if (profile.userIdAttribute === 'NameID' && session) refuseTransient(session);
  return {
    claims: session ? new Map([...attributes, ['NameID', [session.nameId]]]) : attributes,
    session: { id: storable(session?.sessionIndex), issuer: storable(issuer), saml: session },
  };
}

/** Its first login would work, and link the user to a subject that never comes again. Some label an address so. */
function refuseTransient({ nameId, nameIdFormat }: SamlSession): void {
  if (!nameIdFormat?.endsWith(':transient') || normaliseAddress(nameId)) return;
  const why =
    'The NameID is transient, so it is another at every login. Have the provider send a persistent one, or name an attribute as userIdAttribute.';
  throw loginRefused('transientUserId', why);
}
