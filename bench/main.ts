import { cpus } from 'node:os';
import { analyticsReports } from './analytics/reports.js';
import { labellerAccuracy } from './conference/labeller-accuracy.js';
import { scheduleSpeed } from './conference/schedule-speed.js';
import { deliveryRate } from './distribution/delivery-rate.js';
import { feedSpeed } from './distribution/feed.js';
import { sftpMemory } from './distribution/sftp-memory.js';
import { webhooks } from './events/webhooks.js';
import { linkLatency } from './identity/link-latency.js';
import { tokenChecks } from './identity/token-checks.js';
import { announcement } from './inbox/announcement.js';
import { largeFile } from './media/large-file.js';
import { eventWebhook, millionDeliveries } from './messaging/feedback.js';
import { fastRelay, millionRecipients, millionRows, personalLinks, slowRelay } from './messaging/index.js';
import { providerCosts } from './messaging/providers.js';
import { reactions } from './messaging/reactions.js';
import { detectorAccuracy } from './moderation/accuracy.js';
import { captionSpeed, falseAlarms } from './moderation/ordinary-text.js';

const BENCHMARKS: Record<string, () => Promise<void>> = {
  'fast-relay': fastRelay,
  'slow-relay': slowRelay,
  'personal-links': personalLinks,
  'million-recipients': millionRecipients,
  'million-rows': millionRows,
  reactions,
  'event-webhook': eventWebhook,
  'million-deliveries': millionDeliveries,
  'provider-costs': providerCosts,
  announcement,
  'delivery-rate': deliveryRate,
  feeds: feedSpeed,
  'sftp-memory': sftpMemory,
  webhooks,
  'link-latency': linkLatency,
  'token-checks': tokenChecks,
  'large-file': largeFile,
  'caption-speed': captionSpeed,
  'false-alarms': falseAlarms,
  'detector-accuracy': detectorAccuracy,
  schedule: scheduleSpeed,
  analytics: analyticsReports,
  'labeller-accuracy': labellerAccuracy,
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !(name in BENCHMARKS));
if (unknown) {
  console.error(`There is no benchmark named ${unknown}. Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(1);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const [name, run] of Object.entries(BENCHMARKS)) {
  if (chosen.length === 0 || chosen.includes(name)) await run();
}
