import type { RuntimeDefinition } from './definition.js';
import type { Manifest, RuntimeNames, WorkspaceOptions } from './options.js';

type Bundle = { default: RuntimeDefinition };

export async function fetchManifest(serverUrl: string): Promise<Manifest> {
  try {
    const response = await fetch(`${serverUrl}/runtime.json`);
    const manifest = (await response.json()) as Partial<Manifest>;
    if (manifest.widgets) return manifest as Manifest;
    throw new Error(`It answered ${response.status}.`);
  } catch (error) {
    throw new Error(`${serverUrl}/runtime.json cannot be read. serverUrl ends in /widgets/v1.`, { cause: error });
  }
}

export async function fetchRuntime(
  { serverUrl, devops }: WorkspaceOptions,
  { widgets }: Manifest,
  { widgetName, runtimeName }: RuntimeNames,
  override: string | undefined,
): Promise<RuntimeDefinition> {
  if (override) return ((await import(override)) as Bundle).default;
  const listed = widgets[widgetName]?.runtimes[runtimeName];
  if (!listed)
    throw new Error(`There is no runtime "${runtimeName}" of "${widgetName}". ${serverUrl}/runtime.json lists them.`);
  const bundle =
    devops?.fetchStrategy === 'scripts'
      ? runScript(`${serverUrl}/${listed.script}`)
      : import(`${serverUrl}/${listed.esm}`);
  return ((await bundle) as Bundle).default;
}

/** Such a bundle leaves its exports on its own element. */
function runScript(src: string): Promise<unknown> {
  const script: HTMLScriptElement & { runtime?: Bundle } = Object.assign(document.createElement('script'), { src });
  return new Promise((resolve, reject) => {
    script.addEventListener('load', () => resolve(script.runtime));
    script.addEventListener('error', () => reject(new Error(`${src} cannot be loaded.`)));
    document.head.append(script);
  }).finally(() => script.remove());
}
