import { z } from 'zod';
import { generateSamlKeys } from '../../../adapters/saml/certificates.js';
import type { SecretBox } from '../../../adapters/secret-box.js';
import type { AuthProfile } from '../../../db/sso/auth-profiles.js';
import { invalidField } from '../../../domain/engine/problem.js';
import { normaliseAddress } from '../../../domain/identity/email-address.js';
import { PROFILE_LIMITS } from '../../../domain/identity/profile.js';
import {
  AUTH_STRATEGIES,
  domainOf,
  isSaml,
  PROVIDER_TYPES,
  type AuthStrategy,
  type OAuthConfig,
} from '../../../domain/sso/auth-profile.js';
import { CUSTOM_ATTRIBUTE, MAPPABLE_FIELDS } from '../../../domain/sso/claims.js';
import { MAX_GROUP_NAME } from '../../../domain/sso/group-sync.js';
import { boundedRecord, name, text } from '../../http/fields.js';
import { distinct, privileges, secureUrl, status } from './fields.js';
import { MAX_METADATA_BYTES } from './provider-setup.js';
import { completeConfig, configChanges, type ConfigChanges } from './strategy-config.js';

const flag = (meaning: string) => z.boolean().optional().describe(meaning);
const claimName = text(500).trim().min(1);
const mappedField = text(CUSTOM_ATTRIBUTE.length + PROFILE_LIMITS.attributeNameLength).refine(
  (field) => MAPPABLE_FIELDS.includes(field) || (field.startsWith(CUSTOM_ATTRIBUTE) && field !== CUSTOM_ATTRIBUTE),
  `Name one of ${MAPPABLE_FIELDS.join(', ')}, or ${CUSTOM_ATTRIBUTE}<name>.`,
);
const addressAt = (domain: string) => normaliseAddress(`a@${domain.replace(/^@/, '')}`);
const emailDomain = text(253)
  .trim()
  .refine(addressAt, 'Give a domain, such as example.com.')
  .overwrite((domain) => domainOf(addressAt(domain) ?? domain));

export const profileFields = {
  name,
  description: text(2000).nullish(),
  providerType: z.enum(PROVIDER_TYPES).optional(),
  authStrategy: z.enum(AUTH_STRATEGIES),
  authStrategyConfig: configChanges.optional(),
  allowPlaceholderCertificate: flag('Stores a cert that cannot be read. Logins fail until it is replaced.'),
  metadataXml: text(MAX_METADATA_BYTES).optional().describe("Fills the config in from a SAML provider's metadata."),
  metadataUrl: secureUrl.optional().describe('The same, fetched once from this address.'),
  discoveryUrl: secureUrl.optional().describe('Fills it in from an OpenID Connect issuer or its discovery document.'),
  status: status.optional(),
  isAdminProfile: flag('It may sign in users with elevated roles. Changing such a profile needs every permission.'),
  createNewUser: flag('Create a user at their first login.'),
  userIdAttribute: claimName.describe("The claim that becomes the user's externalId. SAML's NameID is `NameID`."),
  userAttributeMappings: boundedRecord(mappedField, claimName, 100).optional().describe('From our field to a claim.'),
  groupsAttribute: claimName.nullish().describe("By default groups, Entra's groups claim, or memberOf."),
  splitGroupsOnCommas: flag('For a provider that joins all groups into one value.'),
  createNewGroups: flag('Create the groups that do not exist.'),
  removeFromExistingGroups: flag('Take the user out of every group that the claim does not stand for.'),
  userGroupsSyncAll: flag('Take every claimed group by its own name, and ignore userGroupMappings.'),
  userGroupMappings: boundedRecord(text(1000).min(1), text(MAX_GROUP_NAME).trim().min(1), 2000)
    .optional()
    .describe("From the provider's group to the id or name of ours. Needed, even empty, without userGroupsSyncAll."),
  syncDelayTimeoutMin: z.int().min(0).max(10_080).optional().describe('Minutes from a login to its group sync.'),
  privileges: privileges.describe('Of its sessions, unless the subscription has its own.'),
  emailDomains: z
    .array(emailDomain)
    .max(1000)
    .overwrite(distinct)
    .optional()
    .describe('For discovery. Where some are listed, the provider vouches for no address outside them.'),
  organizationIds: z.array(name).max(1000).overwrite(distinct).optional().describe('For discovery.'),
};

export function requireGroupMode(profile: { userGroupsSyncAll?: boolean; userGroupMappings?: object | null }): void {
  if (profile.userGroupsSyncAll || profile.userGroupMappings) return;
  const message = 'Give it, if only as {}, or turn on userGroupsSyncAll.';
  throw invalidField('userGroupMappings', 'userGroupsSyncAllFalseAndGroupsMissing', message);
}

export async function newKeyColumns(secrets: SecretBox) {
  const { privateKey, certificate } = await generateSamlKeys();
  return { sealedPrivateKey: secrets.seal(privateKey), spCertificate: certificate };
}

interface ConnectionChange {
  authStrategy: AuthStrategy;
  stored?: AuthProfile;
  /** What the provider's metadata or discovery document says. */
  published: ConfigChanges;
  given: ConfigChanges | undefined;
}

/** The columns that hold the connection. Nothing of another strategy's is kept. */
export async function connectionColumns(secrets: SecretBox, change: ConnectionChange) {
  const { authStrategy, published, given: { clientSecret, ...given } = {} } = change;
  const stored = change.stored?.authStrategy === authStrategy ? change.stored : undefined;
  const config = completeConfig(authStrategy, stored?.authStrategyConfig ?? {}, published, given);
  const columns = {
    authStrategy,
    authStrategyConfig: config,
    sealedClientSecret: null,
    sealedPrivateKey: stored?.sealedPrivateKey ?? null,
    spCertificate: stored?.spCertificate ?? null,
  };
  if (!isSaml(config))
    return { ...columns, sealedClientSecret: clientSecret ? secrets.seal(clientSecret) : keptSecret(stored, config) };
  if (clientSecret)
    throw invalidField('authStrategyConfig.clientSecret', 'wrongStrategy', 'SAML has no client secret.');
  const lacksKeys = (config.enableRequestSign || config.enableAssertsDecryption) && !columns.spCertificate;
  return lacksKeys ? { ...columns, ...(await newKeyColumns(secrets)) } : columns;
}

/** Whoever could point a stored secret at another server could read it there. */
function keptSecret(stored: AuthProfile | undefined, { tokenURL }: OAuthConfig): string {
  const before = stored?.authStrategyConfig;
  const isSameServer = before && !isSaml(before) && new URL(before.tokenURL).origin === new URL(tokenURL).origin;
  if (isSameServer && stored.sealedClientSecret) return stored.sealedClientSecret;
  const message = stored ? 'Give it again, since tokenURL names another server.' : 'This field is required.';
  throw invalidField('authStrategyConfig.clientSecret', 'clientSecretRequired', message);
}
