import { driverError } from '../../db/database.js';
import { messageOf } from '../../domain/engine/problem.js';
import { redact } from '../../domain/engine/redaction.js';
import { counted } from '../../domain/engine/wording.js';
import type { Config } from '../../runtime/config.js';
import { loadConfig } from '../../runtime/environment.js';
import { failed, type Check, type Finding } from './finding.js';
import { checkFfmpeg, checkSettings } from './machine-checks.js';
import { checkMail, checkPublicUrl, HOSTED_CHECKS } from './service-checks.js';
import { checkAccount, checkFiles, checkPostgres, checkSecrets, checkTemporal, checkWorkers } from './store-checks.js';

const CHECKS: Record<string, Check> = {
  Settings: checkSettings,
  Postgres: checkPostgres,
  Account: checkAccount,
  Secrets: checkSecrets,
  Temporal: checkTemporal,
  Workers: checkWorkers,
  Files: checkFiles,
  Mail: checkMail,
  ffmpeg: checkFfmpeg,
  'Public URL': checkPublicUrl,
  ...HOSTED_CHECKS,
};
const NEEDING_POSTGRES = new Set<Check>([checkAccount, checkSecrets, checkWorkers]);

type Named = Finding & { check: string };

const asFinding = (error: unknown) => failed(redact(messageOf(driverError(error))));

export async function doctor({ json }: { json?: boolean }): Promise<void> {
  const findings = await loadConfig().then(examine, (error: unknown) => [{ check: 'Settings', ...asFinding(error) }]);
  const failures = findings.filter(({ status }) => status === 'failed').length;
  if (failures > 0) process.exitCode = 1;
  if (json) return console.log(JSON.stringify(findings));

  for (const { status, check, detail } of findings) {
    const start = `${(status === 'failed' ? 'FAILED' : status).padEnd(9)}${check.padEnd(16)}`;
    console.log(start + detail.replaceAll('\n', `\n${' '.repeat(start.length)}`));
  }
  console.log(failures > 0 ? `\n${counted(failures, 'check', 'checks')} failed.` : '\nNothing is broken.');
}

/** Makes all checks side by side, so that each dead host is waited for only once. */
export async function examine(config: Config): Promise<Named[]> {
  const postgres = checkPostgres(config).catch(asFinding);
  async function run(check: Check): Promise<Finding | undefined> {
    if (check === checkPostgres) return postgres;
    if (NEEDING_POSTGRES.has(check) && (await postgres)?.status === 'failed')
      return { status: 'skipped', detail: 'Mend Postgres first.' };
    return check(config).catch(asFinding);
  }
  const findings = Object.entries(CHECKS).map(async ([name, check]) => {
    const finding = await run(check);
    return finding ? [{ check: name, ...finding }] : [];
  });
  return (await Promise.all(findings)).flat();
}
