import { loadClientConfigProfile, toClientOptions } from '@temporalio/envconfig';
import type { TemporalSettings } from '../adapters/temporal/temporal-gateway.js';
import { messageOf } from '../domain/engine/problem.js';
import { misconfigured, notSet, type Config } from './config.js';

export function temporalSettingsFrom(config: Config): TemporalSettings {
  const { address, ...settings } = readTemporalVariables(config);
  if (!address) throw notSet(config, 'TEMPORAL_ADDRESS');
  return { ...settings, address };
}

/** Temporal's standard variables, by its own library's rules. */
export function readTemporalVariables(config: Config) {
  try {
    const profile = loadClientConfigProfile({
      // A developer's default profile must not lend its key and certificates to the embedded server.
      disableFile: !config.TEMPORAL_PROFILE && !config.TEMPORAL_CONFIG_FILE,
      overrideEnvVars: variablesFor(config),
    });
    if (!profile.tls?.clientCert !== !profile.tls?.clientKey)
      throw new Error('TEMPORAL_TLS_CLIENT_CERT_* and TEMPORAL_TLS_CLIENT_KEY_* need each other');
    const { namespace = config.TEMPORAL_NAMESPACE, connectionOptions } = toClientOptions(profile);
    const { address, tls, apiKey, metadata } = connectionOptions;
    // Temporal Cloud's regional endpoints route by this header.
    const routing = apiKey ? { 'temporal-namespace': namespace } : undefined;
    const access = { tls, apiKey, metadata: { ...routing, ...metadata } };
    return { address, namespace, access, uiUrl: config.TEMPORAL_UI_URL };
  } catch (error) {
    // The first line only, since the next ones quote the file, which may hold a key.
    throw misconfigured(`The settings for Temporal cannot be used: ${messageOf(error).split('\n')[0]}.`);
  }
}

/** Switches and certificates go in their parsed form. The library would take `on` for false. */
function variablesFor(config: Config): Record<string, string> {
  const parsed = Object.entries(config).flatMap(([name, value]) =>
    name.startsWith('TEMPORAL_TLS') && value !== undefined ? [[name, `${value as string | boolean}`] as const] : [],
  );
  return { ...config.given, ...Object.fromEntries(parsed) };
}
