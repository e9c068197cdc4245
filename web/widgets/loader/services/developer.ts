import { remembered } from '../../../ui/remembered.js';
import { createFrame, type Frame } from '../frame.js';
import type { RuntimeNames, WorkspaceOptions } from '../options.js';
import type { PubSub } from './pub-sub.js';

export type RuntimeListing = ReadonlyMap<string, RuntimeNames & { status: string }>;

const LOCAL_HOST = /^(localhost|127\.0\.0\.1|\[::1\])$|\.localhost$/;

/** Overrides load code, so they and the toolbox work only on a local page, or where the host page asks for them. */
export function developerService(
  { devops, ui }: WorkspaceOptions,
  runtimes: RuntimeListing,
  pubSub: PubSub,
  signal: AbortSignal,
) {
  const isOn = devops?.toolbox ?? LOCAL_HOST.test(location.hostname);
  const macros = new Map<string, () => unknown>();
  const overrideOf = (widgetName: string, runtimeName: string) =>
    remembered('sessionStorage', `callboard.override.${widgetName}.${runtimeName}`);
  let stopDiagnostics: (() => void) | undefined;
  let toolbox: Frame | undefined;

  const service = {
    getRuntimeOverride: (widgetName: string, runtimeName: string) =>
      (isOn && overrideOf(widgetName, runtimeName).get()) || undefined,
    /** The address of a module that is loaded in its place from now on, in this tab. */
    setRuntimeOverride: (widgetName: string, runtimeName: string, url: string | null) =>
      overrideOf(widgetName, runtimeName).set(url || null),
    registerMacro: (name: string, run: () => unknown) => void macros.set(name, run),
    runMacro(name: string): unknown {
      const macro = macros.get(name);
      if (!macro) throw new Error(`There is no macro "${name}".`);
      return macro();
    },
    /** Shows each published event as a notification. */
    setDiagnostics(isWanted: boolean): void {
      stopDiagnostics?.();
      const show = (_: unknown, { id }: { id: string }) =>
        id !== 'callboard.notification' && pubSub.emit({ id: 'callboard.notification', payload: { message: id } });
      stopDiagnostics = isWanted ? pubSub.subscribe('*', show) : undefined;
    },
    openToolbox,
    closeToolbox,
  };

  function labelled(
    text: string,
    properties: { type: string; value?: string; checked?: boolean },
    onChange: (input: HTMLInputElement) => unknown,
  ): HTMLElement {
    const [line, label, input] = [
      document.createElement('p'),
      document.createElement('label'),
      Object.assign(document.createElement('input'), properties),
    ];
    input.addEventListener(input.type === 'button' ? 'click' : 'change', () => void onChange(input));
    label.append(`${text} `, input);
    line.append(label);
    return line;
  }

  function openToolbox(): void {
    closeToolbox();
    toolbox = createFrame('dialog', document.body, 0, closeToolbox);
    toolbox.content.style.padding = '0 16px';
    toolbox.content.append(
      ...[...runtimes.values()].map(({ widgetName, runtimeName, status }) => {
        const field = {
          type: 'url',
          placeholder: 'Load from another address',
          value: service.getRuntimeOverride(widgetName, runtimeName) ?? '',
        };
        return labelled(`${widgetName} ${runtimeName}: ${status}`, field, ({ value }) =>
          service.setRuntimeOverride(widgetName, runtimeName, value),
        );
      }),
      ...[...macros].map(([name, run]) => labelled(name, { type: 'button', value: 'Run' }, run)),
      labelled('Show published events', { type: 'checkbox', checked: stopDiagnostics !== undefined }, ({ checked }) =>
        service.setDiagnostics(checked),
      ),
    );
    toolbox.show({ title: 'Developer toolbox', theme: ui?.theme }, '', []);
  }

  function closeToolbox(): void {
    toolbox?.host.remove();
    toolbox = undefined;
  }

  function onKey(event: KeyboardEvent): void {
    if (event.key !== 'k' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    openToolbox();
  }
  if (isOn) addEventListener('keydown', onKey, { signal });
  signal.addEventListener('abort', closeToolbox);
  return service;
}
