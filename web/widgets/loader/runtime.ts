import { cascade } from '../../ui/cascade.js';
import { sheetOf } from '../../ui/stylesheet.js';
import type { RuntimeContext, RuntimeDefinition } from './definition.js';
import { VISUAL_TYPES, type RuntimeOptions, type Settings, type VisualOptions, type VisualType } from './options.js';
import { createFrame, elementAt } from './frame.js';
import { validateSchema } from './schema.js';
import { createStore, type Store } from './store.js';

/** What a runtime takes from its workspace. */
export interface Surroundings extends Omit<RuntimeContext, 'flavor'> {
  settings: Store<Settings>;
  zIndex: number;
  /** The host page's own styles for this runtime. */
  injectedSheets: () => CSSStyleSheet[];
  onError: (error: unknown) => void;
}

export interface Visual {
  id: string;
  type: VisualType;
  host: HTMLElement;
  updateSettings(settings: Settings): void;
}

export type Runtime = ReturnType<typeof startRuntime>;

export function startRuntime(options: RuntimeOptions, definition: RuntimeDefinition, around: Surroundings) {
  const { widgetName, runtimeName, flavor } = options;
  const { services, signal, connectionFor } = around;
  const instance = definition.create({ flavor, services, signal, connectionFor });
  const ownSheet = sheetOf(definition.styles ?? '');
  const visuals = new Map<string, Visual & { unmount(): void }>();
  let ownSettings = options.settings;
  let mounted = 0;

  function mountVisual({ id = `${runtimeName}-${++mounted}`, type, target, settings: given }: VisualOptions): Visual {
    if (signal.aborted) throw new Error('The workspace has been killed.');
    if (!VISUAL_TYPES.includes(type))
      throw new Error(`There is no visual type "${type}". Use ${VISUAL_TYPES.join(', ')}.`);
    const parent = elementAt(target);
    unmountVisual(id);
    const setOpen = (open: boolean) => updateSettings({ open });
    const frame = createFrame(type, parent, around.zIndex, () => setOpen(false));
    const settings = createStore<Settings>({});
    let stop: (() => void) | undefined;

    function leaveStage(): void {
      try {
        stop?.();
      } catch (error) {
        around.onError(error);
      }
      stop = undefined;
    }

    /** A visual that has failed is tried again with its next settings. */
    function updateSettings(changes: Settings): void {
      if (!frame.host.parentNode) return;
      given = cascade(given, changes);
      const all = cascade(definition.defaults, around.settings.getData(), ownSettings, given);
      frame.show(all, runtimeName, [ownSheet, ...around.injectedSheets()]);
      try {
        const { errors } = validateSchema(definition.settingsSchema ?? {}, all);
        if (errors[0]) throw new Error(`The settings of ${widgetName} are wrong. ${errors[0]}`);
        settings.setData(all);
        if (stop) return;
        frame.content.replaceChildren();
        stop = instance.mount({ id, type, element: frame.content, settings, setOpen }) ?? (() => {});
      } catch (error) {
        leaveStage();
        frame.fail(error instanceof Error ? error.message : String(error));
        around.onError(error);
      }
    }

    const visual = { id, type, host: frame.host, updateSettings, unmount: () => (leaveStage(), frame.host.remove()) };
    visuals.set(id, visual);
    updateSettings({});
    return visual;
  }

  function unmountVisual(visual: string | Visual): void {
    const id = typeof visual === 'string' ? visual : visual.id;
    visuals.get(id)?.unmount();
    visuals.delete(id);
  }

  const updateAll = (changes: Settings = {}, type?: VisualType) =>
    visuals.forEach((visual) => visual.type === (type ?? visual.type) && visual.updateSettings(changes));
  around.settings.onChanges(() => updateAll());
  signal.addEventListener('abort', () => visuals.forEach(({ id }) => unmountVisual(id)));

  return {
    ...instance.methods,
    widgetName,
    runtimeName,
    mountVisual,
    unmountVisual,
    getVisuals: (): Visual[] => [...visuals.values()],
    updateSettings(changes: Settings): void {
      ownSettings = cascade(ownSettings, changes);
      updateAll();
    },
    showDialog(): void {
      if (![...visuals.values()].some(({ type }) => type === 'dialog'))
        mountVisual({ type: 'dialog', target: { target: 'body' } });
      updateAll({ open: true }, 'dialog');
    },
    hideDialog: () => updateAll({ open: false }, 'dialog'),
  };
}
