import { useState } from 'preact/hooks';
import { Pager, SearchBox, Select } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { usePage, useRequest, useSettled } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { Player } from '../player/player.js';
import { publish, useRuntime, type ViewProps } from '../widget.js';
import { DeleteDialog, EditDialog } from './entry-dialogs.js';
import { EntryTable, type Entry } from './entry-table.js';
import { Uploads, useUploads } from './uploads.js';

export interface LibrarySettings {
  mode?: 'select' | 'manage' | 'browse';
  /** Whether a click on an entry's name plays it. */
  play?: boolean;
  multiSelect?: boolean;
  /** A category: only its entries are shown, and uploads go into it. */
  contextId?: number | string;
  upload?: boolean;
  /** For somebody who may change only their own entries, their id. */
  manageOwnerId?: string;
}

const PAGE_SIZE = 10;
const ALL_BUT_DELETED = 'pendingModeration,approved,rejected,flaggedForReview,autoApproved';
const isWorking = ({ status }: Entry) => status === 'importing' || status === 'processing';

export function Library({ settings, stage }: ViewProps<LibrarySettings>) {
  const [{ t }, runtime] = [useEnvironment(), useRuntime()];
  const [typed, setTyped] = useState('');
  const [chosenCategory, setCategory] = useState('');
  const [ticked, setTicked] = useState<Entry[]>([]);
  const [dialog, setDialog] = useState<{ kind: 'edit' | 'delete'; entry: Entry }>();
  const [playing, setPlaying] = useState<{ entry: Entry; time: number }>();
  const [isDropping, setDropping] = useState(false);
  const [search, categoryId] = [
    useSettled(typed.trim()) || undefined,
    settings.contextId?.toString() || chosenCategory || undefined,
  ];
  const [page, setPage] = usePage([search, categoryId]);

  const query = { search, categoryId, page, pageSize: PAGE_SIZE, moderationStatus: ALL_BUT_DELETED };
  const entries = useRequest(
    (api) => api('GET /entries', { query }),
    [query],
    ({ items }) => items.some(isWorking) && 1500,
  );
  const categories = useRequest((api) => api('GET /categories', { query: { pageSize: 1000 } }), []).data?.items ?? [];
  const uploads = useUploads(categoryId, (entry) => {
    publish(runtime, 'callboard.media.uploaded', { entry });
    entries.reload();
  });
  const mayUpload = settings.upload !== false;

  function select(chosen: Entry[]): void {
    publish(runtime, 'callboard.media.selected', { entries: chosen });
    setTicked([]);
    stage.setOpen(false);
  }

  function actionsOf(entry: Entry) {
    if (settings.mode === 'browse') return null;
    if (settings.mode === 'manage')
      return (
        (!settings.manageOwnerId || settings.manageOwnerId === entry.ownerId) && (
          <div class="actions">
            <button
              type="button"
              class="quiet small"
              aria-label={`${t('Edit')}: ${entry.name}`}
              onClick={() => setDialog({ kind: 'edit', entry })}
            >
              {t('Edit')}
            </button>
            <button
              type="button"
              class="quiet small danger"
              aria-label={`${t('Delete')}: ${entry.name}`}
              onClick={() => setDialog({ kind: 'delete', entry })}
            >
              {t('Delete')}
            </button>
          </div>
        )
      );
    const label = `${t('Select')}: ${entry.name}`;
    if (!settings.multiSelect)
      return (
        <button type="button" class="small" aria-label={label} onClick={() => select([entry])}>
          {t('Select')}
        </button>
      );
    const others = ticked.filter(({ id }) => id !== entry.id);
    const isTicked = others.length < ticked.length;
    return (
      <input
        type="checkbox"
        aria-label={label}
        checked={isTicked}
        onChange={() => setTicked(isTicked ? others : [...others, entry])}
      />
    );
  }

  /** What viewers may not see is fetched with the cookie, which only a page of ours has. */
  function playOf(entry: Entry) {
    const mayPlay = settings.play && entry.status === 'ready' && (entry.isPlayable || settings.signedIn);
    return mayPlay ? () => setPlaying({ entry, time: 0 }) : undefined;
  }

  function drag(event: DragEvent): void {
    if (!mayUpload || !event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setDropping(event.type === 'dragover');
    if (event.type === 'drop') uploads.add([...event.dataTransfer.files]);
  }

  function pick({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    uploads.add([...(input.files ?? [])]);
    input.value = '';
  }

  const Dialog = dialog?.kind === 'edit' ? EditDialog : DeleteDialog;
  return (
    <div
      class={`media stack padded ${isDropping ? 'dropping' : ''}`}
      onDragOver={drag}
      onDragLeave={drag}
      onDrop={drag}
    >
      <div class="row">
        <SearchBox label={t('Search')} value={typed} onInput={setTyped} />
        {!settings.contextId && categories.length > 0 && (
          <Select
            label={t('Category')}
            value={chosenCategory}
            onChange={setCategory}
            options={[
              ['', t('All categories')],
              ...categories.map(({ id, fullName }) => [String(id), fullName.replaceAll('>', ' › ')] as const),
            ]}
          />
        )}
        {mayUpload && (
          <label class="button primary">
            {t('Upload')}
            <input class="unseen" type="file" multiple accept="video/*,audio/*,image/*,.mkv,.mxf" onChange={pick} />
          </label>
        )}
      </div>
      <Uploads uploads={uploads} />
      {playing && (
        <div class="stack tight">
          <div class="actions">
            <button type="button" class="quiet small" onClick={() => setPlaying(undefined)}>
              {t('Close')}
            </button>
          </div>
          <Player
            key={playing.entry.id}
            entryId={playing.entry.id}
            settings={{ ...settings, reveal: true, ...(!playing.entry.isPlayable && { preview: true }) }}
            jump={playing}
          />
        </div>
      )}
      <Loaded request={entries} empty={search || chosenCategory ? t('Nothing matches.') : t('There is no media yet.')}>
        {({ items }) => <EntryTable entries={items} actionsOf={actionsOf} playOf={playOf} />}
      </Loaded>
      {entries.data && <Pager list={entries.data} onPage={setPage} />}
      {ticked.length > 0 && (
        <div class="actions">
          <button
            type="button"
            class="primary"
            onClick={() => select(ticked)}
          >{`${t('Select')} (${ticked.length})`}</button>
        </div>
      )}
      {dialog && <Dialog entry={dialog.entry} onClose={() => (setDialog(undefined), entries.reload())} />}
    </div>
  );
}
