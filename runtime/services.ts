import type { Logger } from 'pino';
import { Ffmpeg } from '../adapters/ffmpeg/ffmpeg.js';
import { OutboundGuard } from '../adapters/outbound/outbound-guard.js';
import { TemporalGateway } from '../adapters/temporal/temporal-gateway.js';
import { xmlSandbox } from '../adapters/xml/xml-sandbox.js';
import { openDatabase } from '../db/database.js';
import { required, type Config } from './config.js';
import { createContentReviewer } from './content-reviewer.js';
import { openFiles } from './files.js';
import { openLabellers } from './labellers.js';
import { createLanguageModel } from './language-model.js';
import { OutboxRelay } from './outbox-relay.js';
import type { Telemetry } from './telemetry/telemetry.js';
import { temporalSettingsFrom } from './temporal-settings.js';

export type Services = ReturnType<typeof openServices>;

/** What the API and the worker share. Nothing connects until it is used. */
export function openServices(
  config: Config,
  log: Logger,
  { statementTimeoutMs = 0, telemetry = {} }: { statementTimeoutMs?: number; telemetry?: Telemetry } = {},
) {
  const files = openFiles(config);
  const ffmpeg = new Ffmpeg(config.FFMPEG_PATH);
  const reviewer = createContentReviewer(config, ffmpeg);
  const labelling = openLabellers(config);
  const db = openDatabase(required(config, 'DATABASE_URL'), { statementTimeoutMs });
  const temporal = openTemporal(config);
  const outbox = new OutboxRelay(db, temporal, log, telemetry);
  const outbound = new OutboundGuard(config.ALLOW_PRIVATE_TARGETS);
  const xml = xmlSandbox();
  return {
    log,
    xml,
    outbound,
    ffmpeg,
    reviewer,
    labellers: labelling.labellers,
    languageModel: createLanguageModel(config),
    db,
    temporal,
    outbox,
    files,
    telemetry,
    async close(): Promise<void> {
      reviewer.close();
      labelling.close();
      await outbox.stop();
      await Promise.all([
        temporal.close(),
        outbound.close(),
        xml.close(),
        files.close(),
        db.$client.end({ timeout: 2 }),
      ]);
      await telemetry.tracing?.close();
    },
  };
}

export function openTemporal(config: Config): TemporalGateway {
  return new TemporalGateway(temporalSettingsFrom(config));
}
