import { INBOX_PROGRAM } from '../package-paths.js';
import { isListening, LOOPBACK } from './ports.js';
import type { Supervisor } from './supervisor.js';

/** Starts a mail server that delivers nothing and shows everything, on loopback. */
export async function startInbox(
  supervisor: Supervisor,
  options: { dataDir: string; smtpPort: number; webPort: number },
) {
  const { dataDir, smtpPort, webPort } = options;
  await supervisor.start({
    name: 'inbox',
    command: process.execPath,
    args: [INBOX_PROGRAM, String(smtpPort), String(webPort)],
    // maildev keeps its mail in TMPDIR/maildev.
    options: { env: { TMPDIR: dataDir } },
    stopSignal: 'SIGTERM',
    isReady: () => isListening(webPort),
  });
  return { smtpUrl: `smtp://${LOOPBACK}:${smtpPort}`, url: `http://${LOOPBACK}:${webPort}` };
}
