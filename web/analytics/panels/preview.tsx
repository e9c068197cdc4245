import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useAnalytics } from '../context.js';

/** It reports no events, so looking at an entry here is no play of it. */
export function Preview() {
  const { place, session } = useAnalytics();
  const params = { accountId: session?.connection.accountId ?? 0, id: place.route.id ?? '' };
  return (
    <Loaded request={useRequest((api) => api('GET /play/{accountId}/entries/{id}', { params }), [params])}>
      {({ name, mediaType, flavors, thumbnails, captions }) =>
        mediaType === 'image' ? (
          <img class="preview" src={flavors[0]?.url ?? undefined} alt={name} />
        ) : (
          <video
            class="preview"
            controls
            preload="none"
            crossOrigin="anonymous"
            poster={thumbnails[0]?.url ?? undefined}
            aria-label={name}
          >
            {flavors.toReversed().map(({ id, url }) => (
              <source key={id} src={url ?? undefined} />
            ))}
            {captions.map(({ id, webVttUrl, language }) => (
              <track key={id} kind="captions" src={webVttUrl ?? undefined} srclang={language ?? undefined} />
            ))}
          </video>
        )
      }
    </Loaded>
  );
}
