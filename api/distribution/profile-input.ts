import { CONNECTORS } from '../../adapters/connectors/index.js';
import { openSettings, sealSettings, type StoredSettings } from '../../adapters/connectors/partner.js';
import { conditionFragment } from '../../adapters/connectors/shipment.js';
import type { ProfileRow } from '../../db/distribution/distributions.js';
import { findFeed, updateFeed } from '../../db/distribution/feeds.js';
import { findGenericProvider } from '../../db/distribution/generic-providers.js';
import { styledBy } from '../../domain/distribution/feeds/feed.js';
import type { ProviderType } from '../../domain/distribution/profile.js';
import { invalidField } from '../../domain/engine/problem.js';
import type { Call } from '../http/operation.js';
import { parseInput } from '../http/validation.js';
import { checkCode } from './shared-fields.js';
import { z } from 'zod';

type Settings = Record<string, unknown>;

/** Checks a provider's settings, with those of the stored profile where none are given. It connects to nothing. */
export async function settingsToStore(
  { scope, dependencies }: Call,
  type: ProviderType,
  given: Settings,
  before?: ProfileRow,
): Promise<StoredSettings> {
  const connector = CONNECTORS[type];
  const earlier = before && openSettings(connector, before, dependencies.secrets);
  const byDefault =
    type === 'generic' && !before ? { genericProviderId: (await findGenericProvider(scope, undefined))?.id } : {};
  const input = { settings: { ...byDefault, ...earlier, ...given } };
  const { settings } = parseInput(z.object({ settings: connector.settings }), input, 'body') as { settings: Settings };

  const moved = connector.fixed?.find((name) => earlier && earlier[name] !== settings[name]);
  if (moved) throw invalidField(`settings.${moved}`, 'notUpdatable', 'This cannot be changed. Create another profile.');
  const { genericProviderId, feedId } = settings;
  if (typeof genericProviderId === 'number' && !(await findGenericProvider(scope, genericProviderId)))
    throw invalidField('settings.genericProviderId', 'unknownProvider', 'No generic provider has this id.');
  if (typeof feedId === 'string' && !(await findFeed(scope, feedId)))
    throw invalidField('settings.feedId', 'unknownFeed', 'No feed has this id.');
  return sealSettings(connector, settings, dependencies.secrets);
}

/** Refuses a profile whose XSLT does not compile on its engine. */
export async function checkProfile({ dependencies: { xml } }: Call, profile: ProfileRow): Promise<void> {
  const { xsltEngine: engine, sunriseDefaultOffset, sunsetDefaultOffset } = profile;
  if (sunsetDefaultOffset && sunsetDefaultOffset <= (sunriseDefaultOffset ?? 0))
    throw invalidField('sunsetDefaultOffset', 'order', 'Give more seconds than sunriseDefaultOffset.');
  for (const name of CONNECTORS[profile.providerType].stylesheets ?? []) {
    const source = profile.settings[name];
    if (typeof source === 'string' && source)
      await checkCode(xml, `settings.${name}`, { kind: 'stylesheet', source, engine });
  }
  for (const [index, { entryMrssXslt: source }] of profile.fieldConfigArray.entries())
    await checkCode(xml, `fieldConfigArray.${index}.entryMrssXslt`, { kind: 'fragment', source, engine });
  for (const [index, condition] of profile.conditions.entries())
    await checkCode(xml, `conditions.${index}.test`, {
      kind: 'fragment',
      source: conditionFragment(condition),
      engine,
    });
}

/** Sets or removes the stylesheet of a syndication profile's feed. */
export async function restyleFeed({ scope, dependencies }: Call, profile: ProfileRow, xslt: string | null) {
  const feed = profile.providerType === 'syndication' && (await findFeed(scope, profile.settings.feedId as string));
  if (!feed) throw invalidField('feedXslt', 'noFeed', 'Only a syndication profile takes this field.');
  // Removing nothing must not turn a feed of another type into Media RSS.
  if (xslt === feed.xslt) return;
  if (xslt !== null)
    await checkCode(dependencies.xml, 'feedXslt', { kind: 'stylesheet', source: xslt, engine: feed.xsltEngine });
  await updateFeed(scope, feed.id, styledBy(xslt));
}
