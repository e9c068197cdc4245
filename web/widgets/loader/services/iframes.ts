type Answerer = (payload: unknown, respond: (answer: unknown) => void) => void;

/** Talks with the frames that were registered or have `data-callboard`, and with no other. */
export function iframesService(signal: AbortSignal) {
  const registered = new Set<HTMLIFrameElement>();
  const answerers = new Set<{ type: string; answer: Answerer }>();
  const frames = () =>
    new Set([...registered, ...document.querySelectorAll<HTMLIFrameElement>('iframe[data-callboard]')]);

  /** A frame that has gone to another site is no longer the one that was meant. A sandboxed one has no origin. */
  function originOf({ src, sandbox, srcdoc }: HTMLIFrameElement): string {
    const isOpaque = sandbox.length > 0 && !sandbox.contains('allow-same-origin');
    return isOpaque ? 'null' : srcdoc || !src ? location.origin : new URL(src).origin;
  }

  function post(frame: HTMLIFrameElement, message: object): void {
    frame.contentWindow?.postMessage(message, originOf(frame).replace(/^null$/, '*'));
  }

  function hear({
    source,
    origin,
    data,
  }: MessageEvent<{ callboard?: string; id?: unknown; type?: string; payload?: unknown } | null>): void {
    const frame = [...frames()].find((it) => it.contentWindow === source && originOf(it) === origin);
    if (!frame || data?.callboard !== 'query') return;
    const respond = (payload: unknown) => post(frame, { callboard: 'answer', id: data.id, type: data.type, payload });
    for (const { type, answer } of answerers) if (type === data.type) answer(data.payload, respond);
  }
  addEventListener('message', hear, { signal });

  return {
    register(frame: HTMLIFrameElement): () => void {
      registered.add(frame);
      return () => void registered.delete(frame);
    },
    notifyAll(type: string, version: string, source: string, payload: unknown): void {
      for (const frame of signal.aborted ? [] : frames())
        post(frame, { callboard: 'notification', type, version, source, payload });
    },
    onQuery(type: string, answer: Answerer): () => void {
      const answerer = { type, answer };
      answerers.add(answerer);
      return () => void answerers.delete(answerer);
    },
  };
}
