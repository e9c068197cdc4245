import { setTimeout as sleep } from 'node:timers/promises';
import { heading, report } from '../support/report.js';
import { measureImport, withEngine } from './measurements.js';

const REPLY_DELAY_MS = 20;
/** Longer than any target here, so that a miss is measured and not cut off. */
const WATCH_MS = { command: 4_000, crash: 15_000 };

export const reactions = () =>
  withEngine(async (instance, sink) => {
    const { api, temporal, startWorker } = instance;
    heading('How soon things take effect, as the relay sees it');
    await measureImport(instance, { list: 'steered', people: 50_000 });
    const template = await api('POST /email-templates', { body: { name: 'Short', subject: 'Hello', body: 'Hello' } });
    let worker = await startWorker().untilItPrints('Working');
    await sink.reset(REPLY_DELAY_MS);
    const { id, workflow } = await api('POST /bulk-messages', {
      body: { templateId: template.id, groupIds: ['steered'] },
    });
    const run = temporal.workflow.getHandle(workflow.id);
    await sleep(WATCH_MS.command);

    async function watch(
      name: string,
      edge: 'firstAt' | 'lastAt',
      atMost: number,
      watchMs: number,
      act: () => unknown,
    ) {
      await sink.reset(REPLY_DELAY_MS);
      const startedAt = Date.now();
      await act();
      await sleep(watchMs);
      const at = (await sink.reset(REPLY_DELAY_MS))[edge] || (edge === 'lastAt' ? startedAt : Infinity);
      report({ name, value: (at - startedAt) / 1000, unit: 's', atMost });
    }
    const command = (name: string, edge: 'firstAt' | 'lastAt', act: () => unknown) =>
      watch(name, edge, 2, WATCH_MS.command, act);

    await command('Pause by API to last mail', 'lastAt', () =>
      api('POST /bulk-messages/{id}/pause', { params: { id } }),
    );
    await command('Resume by API to first mail', 'firstAt', () =>
      api('POST /bulk-messages/{id}/resume', { params: { id } }),
    );
    await command('Pause by signal to last mail', 'lastAt', () => run.signal('pause'));
    await command('Resume by signal to first mail', 'firstAt', () => run.signal('resume'));
    await worker.stop('SIGKILL');
    await watch(
      'New worker after kill -9 to first mail',
      'firstAt',
      10,
      WATCH_MS.crash,
      () => (worker = startWorker()),
    );
    await command('Cancel request to last mail', 'lastAt', () => run.cancel());
    await worker.stop();
    report({ name: 'Warm start of everything', value: await instance.restart(), unit: 's', atMost: 10 });
  });
