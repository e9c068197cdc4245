import { useEffect, useRef } from 'preact/hooks';
import { useConsole } from './context.js';
import { Page } from './parts/page.js';

type Message = { messageType?: string; payload?: unknown } | null;

export function Analytics() {
  const [{ me, theme }, frame] = [useConsole(), useRef<HTMLIFrameElement>(null)];
  const send = (messageType: string, payload: unknown) =>
    frame.current?.contentWindow?.postMessage({ messageType, payload }, location.origin);

  useEffect(() => {
    const visited = ['/analytics/engagement'];
    function hear({ source, data }: MessageEvent<Message>): void {
      if (!frame.current || source !== frame.current.contentWindow || !data) return;
      const { messageType, payload } = data;
      if (messageType === 'analyticsInit') send('init', { ...(payload as object), pid: me.accountId, theme });
      if (messageType === 'updateLayout') frame.current.style.height = `${(payload as { height: number }).height}px`;
      if (messageType === 'navigateTo') visited.push(payload as string);
      if (messageType === 'navigateBack' && visited.length > 1) visited.pop();
      if (['analyticsInitComplete', 'navigateTo', 'navigateBack'].includes(messageType ?? ''))
        send('navigate', { url: visited.at(-1) });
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
