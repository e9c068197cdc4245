import { useEffect, useRef, useState } from 'preact/hooks';
import type { ApiClient, Output } from '../../../api/client.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction, useRequest } from '../../ui/requests.js';
import { Failure, Loaded } from '../../ui/states.js';
import type { Settings } from '../loader/options.js';
import { publish, useRuntime } from '../widget.js';
import { usePlaybackEvents } from './playback-events.js';
import { ReportDialog, type ReportSettings } from './report-dialog.js';

export interface PlayerSettings {
  autoplay?: boolean;
  /** For staff on a page of ours: it also plays what viewers may not see, and counts as no play. */
  preview?: boolean;
  moderation?: ReportSettings | boolean;
  shareUrl?: string;
  download?: boolean;
  /** Whether a jump scrolls it into view. */
  reveal?: boolean;
}

type Playable = Pick<Output<'GET /entries/{id}'>, 'id' | 'name' | 'mediaType' | 'flavors' | 'thumbnails' | 'captions'>;
type Asset = Playable['flavors'][number];

interface Props {
  entryId: string;
  settings: Settings & PlayerSettings;
  startTime?: number | undefined;
  /** Each new one makes it play from there. */
  jump?: { time: number } | undefined;
}

export function Player(props: Props) {
  const {
    entryId: id,
    settings: { partnerId, preview },
  } = props;
  const read = (api: ApiClient): Promise<Playable> =>
    partnerId && !preview
      ? api('GET /play/{accountId}/entries/{id}', { params: { accountId: partnerId, id } })
      : api('GET /entries/{id}', { params: { id } });
  return <Loaded request={useRequest(read, [id, preview])}>{(entry) => <Playback {...props} entry={entry} />}</Loaded>;
}

/** The largest encoding, which every browser plays, and the source only after those. */
const inOrderOfChoice = (flavors: Asset[]) =>
  flavors
    .filter(({ status }) => status === 'ready')
    .toSorted(
      (a, b) => Number(a.flavorParamsId === 0) - Number(b.flavorParamsId === 0) || (b.height ?? 0) - (a.height ?? 0),
    );

function Playback({ entry, settings, startTime, jump }: Props & { entry: Playable }) {
  const { t, api, connection } = useEnvironment();
  const [runtime, video, sharing] = [useRuntime(), useRef<HTMLVideoElement>(null), useAction()];
  const { preview = false, moderation = !preview, shareUrl } = settings;
  const report = usePlaybackEvents(video, entry.id, !preview);
  const [reporting, setReporting] = useState<{ wasPlaying: boolean }>();
  const [hasFailed, setFailed] = useState(false);
  const urlOf = (asset?: Asset) =>
    asset && preview ? `${connection.url}/api/v1/assets/${asset.id}/content` : (asset?.url ?? undefined);
  const flavors = inOrderOfChoice(entry.flavors);
  const captions = entry.captions.filter(({ status }) => status === 'ready');

  useEffect(() => {
    const element = video.current;
    if (element && startTime) element.currentTime = startTime;
    // A hidden entry has no WebVTT address.
    for (const caption of preview ? captions : [])
      if (element) void addCues(api, element, caption).catch(console.error);
    // Or it would go on downloading.
    return () => (element?.replaceChildren(), element?.load());
  }, []);

  useEffect(() => {
    if (!jump || !video.current) return;
    video.current.currentTime = jump.time;
    if (settings.reveal) video.current.scrollIntoView({ block: 'nearest' });
    play();
  }, [jump]);

  // A dialog or a popup that is closed keeps what is in it.
  const isHidden = settings.open === false;
  useEffect(() => (isHidden ? video.current?.pause() : undefined), [isHidden]);

  /** A browser may refuse, and then the viewer presses play. */
  const play = () => void video.current?.play().catch(() => {});

  function openReport(): void {
    setReporting({ wasPlaying: video.current?.paused === false });
    video.current?.pause();
    publish(runtime, 'report_clicked', undefined);
    report('reportClicked');
  }

  function closeReport(wasSent: boolean): void {
    if (wasSent) report('reportSubmitted');
    if (reporting?.wasPlaying) play();
    setReporting(undefined);
  }

  const share = () =>
    sharing.run(async () => {
      await navigator.clipboard.writeText(shareUrl ?? '');
      report('share');
      publish(runtime, 'callboard.notification', { message: t('The link is copied.'), severity: 'success' });
    });

  return (
    <div class="player">
      {entry.mediaType === 'image' ? (
        <img src={urlOf(flavors[0])} alt={entry.name} />
      ) : (
        <video
          ref={video}
          controls
          playsInline
          autoplay={settings.autoplay && !isHidden}
          preload="metadata"
          crossOrigin="anonymous"
          poster={urlOf(entry.thumbnails[0])}
          aria-label={entry.name}
        >
          {flavors.map((flavor) => (
            <source key={flavor.id} src={urlOf(flavor)} onError={() => setFailed(flavor === flavors.at(-1))} />
          ))}
          {!preview &&
            captions.map(({ id, webVttUrl, language, label, isDefault }) => (
              <track
                key={id}
                kind="captions"
                src={webVttUrl ?? undefined}
                srclang={language ?? undefined}
                label={label ?? language ?? undefined}
                default={isDefault}
              />
            ))}
        </video>
      )}
      <Failure
        error={hasFailed || flavors.length === 0 ? new Error(t('This cannot be played here.')) : sharing.error}
      />
      <div class="row">
        <strong class="grow prose">
          <bdi>{entry.name}</bdi>
        </strong>
        {shareUrl && (
          <button type="button" class="quiet small" onClick={share}>
            {t('Copy link')}
          </button>
        )}
        {settings.download && (
          <a
            class="button quiet small"
            href={urlOf(flavors[0])}
            target="_blank"
            rel="noreferrer"
            download
            onClick={() => report('download')}
          >
            {t('Download')}
          </a>
        )}
        {moderation && (
          <button type="button" class="quiet small" onClick={openReport}>
            {t('Report content')}
          </button>
        )}
      </div>
      {reporting && (
        <ReportDialog
          entryId={entry.id}
          settings={typeof moderation === 'object' ? moderation : {}}
          onClose={closeReport}
        />
      )}
    </div>
  );
}

async function addCues(
  api: ApiClient,
  video: HTMLVideoElement,
  { id, label, language, isDefault }: Asset,
): Promise<void> {
  const { cues } = await api('GET /assets/{id}/cues', { params: { id } });
  const track = video.addTextTrack('captions', label ?? language ?? '', language ?? '');
  for (const { start, end, text } of cues)
    track.addCue(new VTTCue(start, end, text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')));
  if (isDefault) track.mode = 'showing';
}
