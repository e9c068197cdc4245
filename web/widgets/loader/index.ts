import { fetchManifest } from './bundles.js';
import { createWorkspace, type LoaderOptions, type Workspace } from './workspace.js';

/** Gives the workspace once each of its runtimes has loaded or failed. */
export async function loader(given: LoaderOptions): Promise<Workspace> {
  const missing = (['serverUrl', 'appId', 'appVersion', 'runtimes'] as const).find((name) => !given?.[name]);
  if (missing) throw new Error(`The loader needs the option ${missing}.`);
  const options = { ...given, serverUrl: new URL(given.serverUrl, location.href).href.replace(/\/+$/, '') };
  const manifest = await fetchManifest(options.serverUrl);
  const { workspace, ready } = createWorkspace(options, manifest);
  await ready;
  return workspace;
}

export { loader as fetchAndLoadUnisphereWorkspace };
