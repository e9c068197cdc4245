import { useEffect, useRef, useState } from 'preact/hooks';
import { useEnvironment } from '../../ui/environment.js';
import { Failure } from '../../ui/states.js';
import { upload } from '../../ui/upload.js';
import type { Entry } from './entry-table.js';

interface Upload {
  file: File;
  share: number;
  stop: AbortController;
  error?: unknown;
}

/** Sends files one after the other, each as a new entry. */
export function useUploads(categoryId: string | undefined, onUploaded: (entry: Entry) => void) {
  const [list, setList] = useState<Upload[]>([]);
  const queue = useRef(Promise.resolve());
  // The session may be renewed while a file waits its turn.
  const latest = useRef({ ...useEnvironment(), list });
  latest.current = { ...useEnvironment(), list };
  useEffect(() => () => latest.current.list.forEach(({ stop }) => stop.abort()), []);

  const change = ({ stop }: Upload, changes: Partial<Upload>) =>
    setList((all) => all.map((it) => (it.stop === stop ? { ...it, ...changes } : it)));

  function remove({ stop }: Upload): void {
    stop.abort();
    setList((all) => all.filter((it) => it.stop !== stop));
  }

  async function send(item: Upload): Promise<void> {
    const {
      file,
      stop: { signal },
    } = item;
    if (signal.aborted) return;
    const name = file.name.replace(/(?<=\S)\.\w+$/, '');
    const { id } = await latest.current.api('POST /entries', {
      body: { name, categoryIds: categoryId ? [Number(categoryId)] : [] },
    });
    try {
      const input = { params: { id }, body: file };
      onUploaded(
        await upload({ ...latest.current.connection, signal }, 'POST /entries/{id}/content', input, (share) =>
          change(item, { share }),
        ),
      );
      remove(item);
    } catch (error) {
      latest.current.onFailure?.(error);
      await latest.current.api('DELETE /entries/{id}', { params: { id } }).catch(() => {});
      throw error;
    }
  }

  function add(files: File[]): void {
    const added = files.map((file) => ({ file, share: 0, stop: new AbortController() }));
    setList((all) => [...all, ...added]);
    for (const item of added)
      queue.current = queue.current.then(() => send(item)).catch((error: unknown) => change(item, { error }));
  }

  return { list, add, remove };
}

export function Uploads({ uploads: { list, add, remove } }: { uploads: ReturnType<typeof useUploads> }) {
  const { t, locale } = useEnvironment();
  return (
    <>
      {list.map((item) => (
        <div key={item.stop} class="card stack tight">
          <div class="row">
            <bdi class="grow prose">{item.file.name}</bdi>
            {!item.error && <span class="muted number">{item.share.toLocaleString(locale, { style: 'percent' })}</span>}
            <button type="button" class="quiet small" onClick={() => remove(item)}>
              {t('Cancel')}
            </button>
          </div>
          {item.error ? (
            <Failure error={item.error} onRetry={() => (remove(item), add([item.file]))} />
          ) : (
            <progress value={item.share} aria-label={item.file.name} />
          )}
        </div>
      ))}
    </>
  );
}
