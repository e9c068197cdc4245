import { cascade } from '../../ui/cascade.js';
import { fetchRuntime } from './bundles.js';
import type { RuntimeDefinition } from './definition.js';
import type {
  Manifest,
  RuntimeNames,
  RuntimeOptions,
  Session,
  Settings,
  VisualOptions,
  WorkspaceOptions,
} from './options.js';
import { startRuntime, type Runtime } from './runtime.js';
import { createServices, SERVICE_IDS, type ServiceId, type ServiceOf } from './services/index.js';
import { createStore, Listeners } from './store.js';

export type Workspace = ReturnType<typeof createWorkspace>['workspace'];
type RuntimeStatus = 'requested' | 'loading' | 'loaded' | 'error' | 'skipped';

interface Slot extends RuntimeNames {
  status: RuntimeStatus;
  runtime?: Runtime;
  error?: unknown;
}

export interface LoaderOptions extends WorkspaceOptions {
  /** The host page's own. */
  widgets?: (RuntimeNames & RuntimeDefinition)[];
}

/** A runtime that takes longer goes on loading, and no longer holds up the host page. */
const PATIENCE_MS = 10_000;

const keyOf = (widgetName: string, runtimeName: string) => `${widgetName} ${runtimeName}`;

export function createWorkspace(options: LoaderOptions, manifest: Manifest) {
  const killed = new AbortController();
  const { signal } = killed;
  const slots = new Map<string, Slot>();
  const settled = new Listeners<Slot>();
  const ownWidgets = new Map(options.widgets?.map((it) => [keyOf(it.widgetName, it.runtimeName), it]));
  const session = createStore<Session>(options.session ?? {}, signal);
  const connectionFor = ({ ks, partnerId }: Session) => ({
    url: options.serverUrl.replace(/\/widgets\/v1$/, ''),
    apiKey: ks,
    accountId: partnerId,
  });
  const getRuntime = (widgetName: string, runtimeName: string) =>
    slots.get(keyOf(widgetName, runtimeName))?.runtime ?? null;

  const settings = createStore<Settings>({}, signal);
  const { services, sheetsFor } = createServices({
    options,
    signal,
    slots,
    getRuntime,
    connection: () => connectionFor(session.getData()),
    restyle: refresh,
  });
  const log = services.logger.getOrCreateLogger('workspace', options.appId);
  session.onChanges(refresh);
  services.theme.onThemeChanged(refresh);
  services.userSettings.onLanguageChanged(refresh);
  refresh();

  function refresh(): void {
    const ui = { theme: services.theme.getTheme(), language: services.userSettings.getLanguage() };
    settings.setData(cascade<Settings>(options.settings, { ...session.getData() }, ui));
  }

  async function load(wanted: RuntimeOptions): Promise<Runtime> {
    const { widgetName, runtimeName, visuals = [] } = wanted;
    const known = slots.get(keyOf(widgetName, runtimeName));
    const isNew = !known || known.status === 'error';
    const runtime = await (isNew ? start(wanted) : getRuntimeAsync(widgetName, runtimeName));
    if (!isNew && wanted.settings) runtime.updateSettings(wanted.settings);
    for (const visual of visuals) {
      try {
        runtime.mountVisual(visual);
      } catch (error) {
        log.error(error);
      }
    }
    return runtime;
  }

  async function start(wanted: RuntimeOptions): Promise<Runtime> {
    const { widgetName, runtimeName } = wanted;
    const key = keyOf(widgetName, runtimeName);
    const slot: Slot = { widgetName, runtimeName, status: 'requested' };
    slots.set(key, slot);
    try {
      const override = services.developer.getRuntimeOverride(widgetName, runtimeName);
      slot.status = 'loading';
      const definition = ownWidgets.get(key) ?? (await fetchRuntime(options, manifest, wanted, override));
      if (signal.aborted) throw new Error('The workspace has been killed.');
      slot.runtime = startRuntime(wanted, definition, {
        services,
        signal,
        settings,
        connectionFor,
        zIndex: options.ui?.bodyContainer?.zIndex ?? 1000,
        injectedSheets: () => sheetsFor(widgetName, runtimeName),
        onError: log.error,
      });
      slot.status = 'loaded';
      return slot.runtime;
    } catch (error) {
      Object.assign(slot, { status: signal.aborted ? 'skipped' : 'error', error });
      if (!signal.aborted) log.error(error);
      throw error;
    } finally {
      // After its visuals are mounted.
      setTimeout(() => settled.tell(slot));
    }
  }

  /** It also waits for a runtime that is asked for later, and is rejected if that fails. */
  function getRuntimeAsync(widgetName: string, runtimeName: string): Promise<Runtime> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const { runtime, error } = slots.get(keyOf(widgetName, runtimeName)) ?? {};
        if (signal.aborted) reject(new Error('The workspace has been killed.'));
        else if (runtime) resolve(runtime);
        else if (error) reject(error);
        else return;
        stop();
        signal.removeEventListener('abort', look);
      };
      const stop = settled.add(look);
      signal.addEventListener('abort', look);
      look();
    });
  }

  const presets = Object.entries(manifest.presets)
    .filter(([name, { active }]) => options.presets?.[name] ?? active)
    .flatMap(([, { runtimes }]) => runtimes)
    .filter(
      (preset) =>
        !options.runtimes.some(
          (it) => it.widgetName === preset.widgetName && it.runtimeName === preset.runtimeName && it.visuals,
        ),
    );
  let status = 'inactive';
  const loading = Promise.allSettled([...options.runtimes, ...presets].map(load));
  const ready = Promise.race([
    loading,
    new Promise((resolve) => AbortSignal.timeout(PATIENCE_MS).addEventListener('abort', resolve)),
  ]).then(() => (status = 'active'));

  const workspace = {
    session,
    getRuntime,
    getRuntimeAsync,
    getRuntimeStatus: (widgetName: string, runtimeName: string) =>
      slots.get(keyOf(widgetName, runtimeName))?.status ?? null,
    onRuntimeLoaded(widgetName: string, runtimeName: string, callback: (runtime: Runtime) => void): () => void {
      const stop = settled.add(look);
      function look(): void {
        const runtime = getRuntime(widgetName, runtimeName);
        if (!runtime) return;
        stop();
        callback(runtime);
      }
      look();
      return stop;
    },
    loadRuntime: (widgetName: string, runtimeName: string, own?: Settings, visuals?: VisualOptions[]) =>
      load({ widgetName, runtimeName, settings: own, visuals }),
    registerWidget: (widget: RuntimeNames & RuntimeDefinition) =>
      void ownWidgets.set(keyOf(widget.widgetName, widget.runtimeName), widget),
    getService: <Id extends ServiceId>(id: Id) =>
      Object.hasOwn(SERVICE_IDS, id) && !signal.aborted ? (services[SERVICE_IDS[id]] as ServiceOf<Id>) : null,
    getStatus: () => (signal.aborted ? 'deactivated' : status),
    kill(): void {
      killed.abort();
      slots.clear();
    },
  };
  return { workspace, ready };
}
