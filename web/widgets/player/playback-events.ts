import type { RefObject } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { Connection } from '../../../api/client.js';
import { useEnvironment } from '../../ui/environment.js';
import { randomId } from '../../ui/random-id.js';
import { publish, useRuntime } from '../widget.js';

const PROGRESS_SECONDS = 10;

type Report = (type: string, details?: { seconds?: number; value?: number | string }) => void;

/** Publishes what the viewer does, and reports it for the analytics if it counts. */
export function usePlaybackEvents(video: RefObject<HTMLVideoElement | null>, entryId: string, counts: boolean): Report {
  const runtime = useRuntime();
  const latest = useRef<Connection>(null);
  latest.current = useEnvironment().connection;
  const playId = useMemo(randomId, []);
  const report: Report = (type, details) => {
    const event = { entryId, position: video.current?.currentTime ?? 0, ...details };
    publish(runtime, 'callboard.player.event', { type, ...event });
    if (counts)
      runtime.services.analytics.report(
        'callboard.player',
        { eventType: type, playId, ...event },
        latest.current ?? undefined,
      );
  };
  useEffect(() => {
    report('impression');
    return video.current ? watch(video.current, report) : undefined;
  }, []);
  return report;
}

function watch(video: HTMLVideoElement, report: Report): () => void {
  const stop = new AbortController();
  const on = (type: string, listener: () => void, target: EventTarget = video) =>
    target.addEventListener(type, listener, { signal: stop.signal });
  let [hasPlayed, lastPosition, unreported, quartile] = [false, 0, 0, 0];

  function reportProgress(): void {
    if (unreported > 0) report('progress', { seconds: Math.round(unreported * 1000) / 1000 });
    unreported = 0;
  }

  on('playing', () => {
    report(hasPlayed ? 'resume' : 'play');
    [hasPlayed, lastPosition] = [true, video.currentTime];
  });
  // What is skipped has not been watched.
  on('seeking', () => (lastPosition = video.currentTime));
  on('timeupdate', () => {
    if (!hasPlayed || video.seeking) return;
    unreported += Math.max(video.currentTime - lastPosition, 0);
    lastPosition = video.currentTime;
    if (unreported >= PROGRESS_SECONDS) reportProgress();
    const reached = video.ended ? 4 : Math.floor((4 * video.currentTime) / video.duration);
    while (quartile < reached) report('quartile', { value: 25 * ++quartile });
  });
  on('pause', () => (reportProgress(), report(video.ended ? 'ended' : 'pause')));
  on('seeked', () => report('seek'));
  on('ratechange', () => report('speed', { value: video.playbackRate }));
  on('fullscreenchange', () => document.fullscreenElement && report('fullscreen'));
  on(
    'change',
    () =>
      hasPlayed &&
      report('captions', { value: [...video.textTracks].find(({ mode }) => mode === 'showing')?.language ?? 'off' }),
    video.textTracks,
  );
  // Before the analytics service sends its last batch.
  addEventListener('visibilitychange', reportProgress, { signal: stop.signal, capture: true });
  return () => (reportProgress(), stop.abort());
}
