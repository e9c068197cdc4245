import { themeVariables, type ThemeChoice } from '../../../ui/theme.js';
import type { RuntimeNames, VisualOptions } from '../options.js';
import { validateSchema } from '../schema.js';

interface Mounted {
  id: string;
  type: string;
  host: HTMLElement;
}

export type FindRuntime = (
  widgetName: string,
  runtimeName: string,
) => { getVisuals(): Mounted[]; mountVisual(options: VisualOptions): Mounted; unmountVisual(id: string): void } | null;

/** The service that a host page knows as `utils`. */
export function visualsService(getRuntime: FindRuntime, getTheme: () => ThemeChoice) {
  function runtimeOf({ widgetName, runtimeName }: RuntimeNames) {
    const runtime = getRuntime(widgetName, runtimeName);
    if (!runtime) throw new Error(`The runtime "${runtimeName}" of "${widgetName}" is not loaded.`);
    return runtime;
  }

  return {
    validateSchema,
    /** The visual of that id, or else the first of that type. A new one goes on the body, unless it has a target. */
    createOrGetVisual(wanted: RuntimeNames & Omit<VisualOptions, 'target'> & Partial<VisualOptions>): Mounted {
      const runtime = runtimeOf(wanted);
      const known = runtime.getVisuals().find(({ id, type }) => (wanted.id ? id === wanted.id : type === wanted.type));
      return known ?? runtime.mountVisual({ target: { target: 'body' }, ...wanted });
    },
    removeVisualFromBody(wanted: RuntimeNames & { id?: string }): void {
      const runtime = runtimeOf(wanted);
      for (const { id, host } of runtime.getVisuals())
        if (host.parentNode === document.body && id === (wanted.id ?? id)) runtime.unmountVisual(id);
    },
    /** The theme's CSS variables, as they are in the runtime's first visual. */
    getRuntimeStyles(wanted: RuntimeNames): Record<string, string> {
      const frame = runtimeOf(wanted).getVisuals()[0]?.host.shadowRoot?.firstElementChild;
      const variables = Object.entries(themeVariables(getTheme()));
      return Object.fromEntries(
        variables.map(([name, value]) => [name, frame ? getComputedStyle(frame).getPropertyValue(name) : value]),
      );
    },
  };
}
