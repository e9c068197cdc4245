import { createPrivateKey, type KeyObject } from 'node:crypto';
import { apple } from '../adapters/social/apple.js';
import { facebook } from '../adapters/social/facebook.js';
import { github } from '../adapters/social/github.js';
import { google } from '../adapters/social/google.js';
import { linkedin } from '../adapters/social/linkedin.js';
import type { SocialProvider } from '../adapters/social/social-provider.js';
import type { SocialName } from '../domain/sso/social-login.js';
import { misconfigured, type Config } from './config.js';

type Prefix = Uppercase<SocialName>;
type Credential = Extract<keyof Config, `${Prefix}_${string}_${'ID' | 'SECRET' | 'KEY'}`>;

/** Those whose client id is set. */
export function socialProvidersFrom(config: Config): SocialProvider[] {
  function credential(name: Credential): string {
    const value = config[name];
    if (value) return value;
    throw misconfigured(`${name} is not set. Set it, or unset ${name.replace(/_.*/, '_CLIENT_ID')}.`);
  }
  const clientOf = (prefix: Prefix) => ({
    clientId: credential(`${prefix}_CLIENT_ID`),
    authorizationUrl: config[`${prefix}_AUTHORIZATION_URL`],
    tokenUrl: config[`${prefix}_TOKEN_URL`],
  });
  const withSecret = (prefix: Exclude<Prefix, 'APPLE'>) => ({
    ...clientOf(prefix),
    clientSecret: credential(`${prefix}_CLIENT_SECRET`),
  });
  const idTokensOf = (prefix: 'GOOGLE' | 'APPLE' | 'LINKEDIN') => ({
    issuer: config[`${prefix}_ISSUER`],
    jwksUrl: config[`${prefix}_JWKS_URL`],
  });

  const providers = [
    config.GOOGLE_CLIENT_ID &&
      google({ ...withSecret('GOOGLE'), ...idTokensOf('GOOGLE'), hostedDomain: config.GOOGLE_HOSTED_DOMAIN }),
    config.GITHUB_CLIENT_ID &&
      github({ ...withSecret('GITHUB'), issuer: config.GITHUB_ISSUER, userInfoUrl: config.GITHUB_USERINFO_URL }),
    config.APPLE_CLIENT_ID &&
      apple({
        ...clientOf('APPLE'),
        ...idTokensOf('APPLE'),
        teamId: credential('APPLE_TEAM_ID'),
        keyId: credential('APPLE_KEY_ID'),
        privateKey: readAppleKey(credential('APPLE_PRIVATE_KEY')),
      }),
    config.FACEBOOK_CLIENT_ID && facebook({ ...withSecret('FACEBOOK'), userInfoUrl: config.FACEBOOK_USERINFO_URL }),
    config.LINKEDIN_CLIENT_ID &&
      linkedin({ ...withSecret('LINKEDIN'), ...idTokensOf('LINKEDIN'), userInfoUrl: config.LINKEDIN_USERINFO_URL }),
  ];
  return providers.filter((provider) => typeof provider === 'object');
}

/** On its way into the environment, a key's line breaks may have become `\n`, spaces or nothing. */
function readAppleKey(text: string): KeyObject {
  const fault = misconfigured('APPLE_PRIVATE_KEY must be the content of the .p8 file, which holds a P-256 key.');
  const der = Buffer.from(text.replace(/-----[A-Z ]+-----|\\[rn]|\s/g, ''), 'base64');
  let key: KeyObject;
  try {
    key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  } catch {
    throw fault;
  }
  if (key.asymmetricKeyDetails?.namedCurve !== 'prime256v1') throw fault;
  return key;
}
