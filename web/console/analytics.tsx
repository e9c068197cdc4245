import { useEffect, useRef } from 'preact/hooks';
import { useConsole } from './context.js';
import { Page } from './parts/page.js';
import { goToSignIn } from './session.js';

type Message = { messageType?: string; payload?: unknown } | null;

/** The page has margins already. What is left is for focus rings. */
const customStyle = { css: 'body { padding: 4px }' };

/** The frame renews the cookie and goes back by itself. */
export function Analytics() {
  const [{ me, theme }, frame] = [useConsole(), useRef<HTMLIFrameElement>(null)];
  const send = (messageType: string, payload: unknown) =>
    frame.current?.contentWindow?.postMessage({ messageType, payload }, location.origin);

  useEffect(() => {
    function hear({ source, data }: MessageEvent<Message>): void {
      if (!frame.current || source !== frame.current.contentWindow || !data) return;
      const { messageType, payload } = data;
      if (messageType === 'analyticsInit')
        send('init', { ...(payload as object), pid: me.accountId, theme, customStyle });
      if (messageType === 'updateLayout') frame.current.style.height = `${(payload as { height: number }).height}px`;
      if (messageType === 'navigateTo') send('navigate', { url: payload });
      if (messageType === 'scrollTo') scrollTo({ top: Number(payload) });
      if (messageType === 'logout') void goToSignIn();
    }
    addEventListener('message', hear);
    return () => removeEventListener('message', hear);
  }, []);
  useEffect(() => send('updateConfig', { theme }), [theme]);

  return (
    <Page title="Analytics">
      <iframe ref={frame} title="Analytics" src="/analytics/index.html" height={800} />
    </Page>
  );
}
