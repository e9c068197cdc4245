// The console is a host page like any other: it loads the widgets through their loader.
import { useEffect, useRef, useState } from 'preact/hooks';
import { Failure } from '../../ui/states.js';
import type { loader } from '../../widgets/loader/index.js';
import type { Settings } from '../../widgets/loader/options.js';
import type { Workspace } from '../../widgets/loader/workspace.js';
import { useConsole } from '../context.js';
import { renewSession, type Me } from '../session.js';

const WIDGETS = {
  search: ['unisphere.widget.genie', 'chat'],
  media: ['unisphere.widget.media-manager', 'kaltura-items-media-manager'],
  notifications: ['unisphere.widget.notifications', 'notifications'],
  inbox: ['unisphere.widget.in-app-messaging', 'engine'],
  player: ['callboard.widget.player', 'player'],
  schedule: ['callboard.widget.schedule', 'schedule'],
} as const;

const RENEWAL_GAP_MS = 10_000;

export async function openWorkspace({ accountId, isEmailVerified }: Me, theme: 'light' | 'dark'): Promise<Workspace> {
  const serverUrl = `${location.origin}/widgets/v1`;
  const module = (await import(`${serverUrl}/loader/index.esm.js`)) as { loader: typeof loader };
  const workspace = await module.loader({
    serverUrl,
    appId: 'console',
    appVersion: '1',
    session: { partnerId: accountId },
    settings: { signedIn: isEmailVerified },
    ui: { theme },
    devops: { toolbox: false },
    runtimes: [],
  });
  // So that the findings stay in view beside it.
  workspace
    .getService('unisphere.service.theme')
    ?.injectStyles(...WIDGETS.player, ['.player video { max-height: 42vh }']);
  let renewedAt = 0;
  workspace.getService('unisphere.service.pub-sub')?.subscribe('callboard.session.expired', () => {
    if (Date.now() - renewedAt < RENEWAL_GAP_MS) return;
    renewedAt = Date.now();
    void renewSession().then(
      () => workspace.session.setData((session) => ({ ...session, sessionVersion: renewedAt })),
      console.error,
    );
  });
  return workspace;
}

/** Other settings mount it anew. */
export function Widget({ name, settings = {} }: { name: keyof typeof WIDGETS; settings?: Settings }) {
  const [{ workspace }, place] = [useConsole(), useRef<HTMLDivElement>(null)];
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    const [widgetName, runtimeName] = WIDGETS[name];
    const mounting = workspace.then(async (it) => {
      const runtime = await it.loadRuntime(widgetName, runtimeName);
      const visual = place.current && runtime.mountVisual({ type: 'page', target: place.current, settings });
      return () => visual && runtime.unmountVisual(visual);
    });
    mounting.catch(setError);
    return () =>
      void mounting.then(
        (unmount) => unmount(),
        () => {},
      );
  }, [name, JSON.stringify(settings)]);
  return error ? <Failure error={error} /> : <div class="card flush" ref={place} />;
}
