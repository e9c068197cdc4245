import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { passingKey } from '../../adapters/file-storage.js';
import { hasNamespace, listMissingAttributes } from '../../adapters/temporal/namespace-setup.js';
import { describeServer } from '../../db/database.js';
import { measureOutbox } from '../../db/engine/outbox.js';
import { countWorkers } from '../../db/engine/worker-presence.js';
import { findAccountId } from '../../db/identity/accounts.js';
import { messageOf } from '../../domain/engine/problem.js';
import { required } from '../../runtime/config.js';
import { openFiles } from '../../runtime/files.js';
import { placesOf, surveyKeyUse } from '../../runtime/key-rotation.js';
import { openTemporal } from '../../runtime/services.js';
import { listIdleSchedules } from '../../workers/schedules.js';
import { withDatabase } from '../with-database.js';
import { failed, ok, warning, type Check } from './finding.js';

const CLOCK_TOLERANCE_SECONDS = 5;
const LAG_TOLERANCE_SECONDS = 30;

export const checkPostgres: Check = (config) =>
  withDatabase(config, async (db) => {
    const { version, time } = await describeServer(db);
    const skew = Math.round(Math.abs(Date.now() - time) / 1000);
    if (skew <= CLOCK_TOLERANCE_SECONDS) return ok(`Version ${version}, and the schema is up to date.`);
    return warning(`Its clock and this machine's are ${skew} s apart, which upsets expiry. Run NTP on both.`);
  });

export const checkAccount: Check = (config) =>
  withDatabase(config, async (db) => {
    const id = await findAccountId(db);
    return id ? ok(`The default account is ${id}.`) : warning('There is none. Run `callboard create-account <name>`.');
  });

export const checkSecrets: Check = (config) =>
  withDatabase(config, async (db) => {
    const uses = await surveyKeyUse(db, required(config, 'SECRET_KEY'));
    const [lost, older] = [placesOf(uses, 'lost'), placesOf(uses, 'older')];
    if (lost) return failed(`SECRET_KEY cannot open ${lost}. Add the key that they were stored with, after a comma.`);
    if (older) return warning(`An older key still holds ${older}. Run \`callboard reencrypt\`.`);
    return ok('The first key of SECRET_KEY holds all that is stored.');
  });

export const checkWorkers: Check = (config) =>
  withDatabase(config, async (db) => {
    const queues = await countWorkers(db);
    const untaken = queues.filter(({ workers }) => workers === 0).map(({ queue }) => queue);
    if (untaken.length > 0)
      return warning(`None takes ${untaken.join(', ')}. Start \`callboard worker\`, or widen its TASK_QUEUES.`);
    const { lagSeconds } = await measureOutbox(db);
    if (lagSeconds > LAG_TOLERANCE_SECONDS)
      return warning(`A command has waited ${Math.round(lagSeconds)} s for Temporal. The workers' logs say why.`);
    return ok(`${queues.map(({ queue, workers }) => `${workers} on ${queue}`).join(', ')}.`);
  });

export const checkTemporal: Check = async (config) => {
  const temporal = openTemporal(config);
  const { address, namespace, access } = temporal.settings;
  try {
    await temporal.requireAccess();
    if (!(await hasNamespace(temporal.connection, namespace)))
      return failed(`There is no namespace ${namespace}. Run \`callboard migrate\`, or correct TEMPORAL_NAMESPACE.`);
    const attributes = await listMissingAttributes(temporal.connection, namespace);
    const { missing, paused } = await listIdleSchedules(temporal.client);
    const lacking = [...attributes, ...missing.map((id) => `the schedule ${id}`)];
    if (lacking.length > 0) return failed(`${namespace} lacks ${lacking.join(', ')}. Run \`callboard migrate\`.`);
    if (paused.length > 0)
      return warning(`Paused: ${paused.join(', ')}. Unpause it under Schedules in the Temporal UI.`);
    return ok(`The namespace ${namespace} at ${address} is set up${access?.tls ? ', over TLS' : ''}.`);
  } finally {
    await temporal.close();
  }
};

export const checkFiles: Check = async (config) => {
  const files = openFiles(config);
  const place = config.S3_BUCKET ? `The bucket ${config.S3_BUCKET}` : config.DATA_DIR;
  const key = passingKey();
  try {
    await files.put(key, Readable.from([Buffer.from('written')]));
    const read = await text((await files.open(key)).read({ start: 1, end: 5 }));
    await files.remove(key);
    await files.removeAbandonedDrafts();
    if (read !== 'ritt') throw new Error('A part of a file came back wrong.');
    return ok(`${place} takes files, and gives them back.`);
  } catch (error) {
    const remedy = config.S3_BUCKET
      ? 'Check that it exists, S3_ENDPOINT, S3_REGION, and the rights of the key.'
      : 'Let this user write there, or set another DATA_DIR.';
    return failed(`${place} fails: ${messageOf(error).replace(/\.$/, '')}. ${remedy}`);
  } finally {
    await files.close();
  }
};
