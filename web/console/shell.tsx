import type { ComponentType } from 'preact';
import { useEffect, useErrorBoundary, useRef, useState } from 'preact/hooks';
import { useAction } from '../ui/requests.js';
import { Empty, Failure } from '../ui/states.js';
import { Analytics } from './analytics.js';
import { Automations } from './automations/index.js';
import { Conference } from './conference/index.js';
import { useConsole } from './context.js';
import { Distribution } from './distribution/index.js';
import { Messages } from './messages/index.js';
import { Moderation } from './moderation/index.js';
import { Overview } from './overview.js';
import { Page, type Routed } from './parts/page.js';
import { AuditLog } from './people/audit-log.js';
import { Keys } from './people/keys.js';
import { People } from './people/people.js';
import { goToSignIn, type Permission } from './session.js';
import { Webhooks } from './webhooks/index.js';
import { Inbox, Media } from './widget-pages.js';

/** Any one of `needs` shows a section. Some have none. */
const SECTIONS: { path: string; label: string; View: ComponentType<Routed>; needs?: Permission[] }[] = [
  { path: '', label: 'Overview', View: Overview },
  { path: 'inbox', label: 'Inbox', View: Inbox },
  { path: 'messages', label: 'Messages', View: Messages, needs: ['messages:read', 'templates:read', 'imports:read'] },
  { path: 'media', label: 'Media', View: Media },
  { path: 'moderation', label: 'Moderation', View: Moderation, needs: ['moderation:read'] },
  { path: 'distribution', label: 'Distribution', View: Distribution, needs: ['distribution:read'] },
  { path: 'conference', label: 'Conference', View: Conference },
  { path: 'automations', label: 'Automations', View: Automations, needs: ['automations:read'] },
  { path: 'webhooks', label: 'Webhooks', View: Webhooks, needs: ['webhooks:read'] },
  { path: 'analytics', label: 'Analytics', View: Analytics, needs: ['analytics:read'] },
  { path: 'people', label: 'People', View: People, needs: ['users:read'] },
  { path: 'keys', label: 'API keys', View: Keys, needs: ['apiKeys:read'] },
  { path: 'audit-log', label: 'Audit log', View: AuditLog, needs: ['audit:read'] },
];

const pathNow = () => location.hash.replace(/^#\/?/, '').split('/');

export function Shell() {
  const { me, may } = useConsole();
  const [[first, ...path], setPath] = useState(pathNow);
  const [isMenuOpen, openMenu] = useState(false);
  const [main, leaving] = [useRef<HTMLElement>(null), useAction()];
  const [fault, forgetFault] = useErrorBoundary((error) => console.error(error)) as [unknown, () => void];

  useEffect(() => {
    addEventListener('hashchange', () => {
      setPath(pathNow());
      openMenu(false);
      main.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    });
  }, []);
  useEffect(forgetFault, [first, path.join()]);

  const sections = SECTIONS.filter(({ needs }) => needs?.some((it) => may(it)) ?? true);
  const View = sections.find((it) => it.path === first)?.View ?? NotHere;
  const signOut = () => leaving.run((api) => api('POST /auth/logout', { body: {} }).then(goToSignIn));

  return (
    <div class="shell">
      <header class={`side ${isMenuOpen ? 'open' : ''}`}>
        <div>
          <strong class="brand">
            <img src="/console/icon.svg" width={26} height={26} alt="" />
            Callboard
            <button type="button" aria-expanded={isMenuOpen} onClick={() => openMenu(!isMenuOpen)}>
              Menu
            </button>
          </strong>
          <nav aria-label="Sections">
            {sections.map((it) => (
              <a key={it.path} href={`#/${it.path}`} aria-current={it.path === first ? 'page' : undefined}>
                {it.label}
              </a>
            ))}
          </nav>
          <footer class="stack tight small">
            <a href="/docs">API reference</a>
            <a href="/signed-in">{me.fullName ?? me.email}</a>
            <button type="button" class="plain muted" onClick={signOut}>
              Sign out
            </button>
            <Failure error={leaving.error} />
          </footer>
        </div>
      </header>
      <main class="stack" ref={main} tabIndex={-1}>
        {fault ? (
          <Failure error={new Error('This view could not be drawn.')} onRetry={forgetFault} />
        ) : (
          <View path={path} />
        )}
      </main>
    </div>
  );
}

const NotHere = () => (
  <Page title="Not here">
    <Empty>There is no such page, or your role does not include it.</Empty>
  </Page>
);
