import { Badge, type Shade } from '../../ui/controls.js';

/** `errorSubmitting` becomes `Error submitting`. */
export const inWords = (name: string) =>
  name
    .replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\bapi\b|^./g, (letters) => letters.toUpperCase());

const SHADES: [Shade, RegExp][] = [
  ['danger', /^(error|failed|rejected|refused|bounce|blocked|disabled|revoked)/],
  ['success', /^(completed|ready|delivered|processed|accepted|approved|active|enabled|clean|succeeded)$/],
  ['warning', /^(pending|paused|waiting|queued|scheduled|deferred|flagged|retrying|needsReview|incomplete|appealed)/],
  ['info', /ing$|^submitted$/],
];

export const shadeOf = (state: string) => SHADES.find(([, pattern]) => pattern.test(state))?.[0];

export const State = ({ state, words }: { state: string; words?: string | undefined }) => (
  <Badge shade={shadeOf(state)}>{words ?? inWords(state)}</Badge>
);

export function RunLink({ workflow }: { workflow: { id: string; url: string | null } | null }) {
  if (!workflow?.url)
    return (
      workflow && (
        <code class="muted" title="Set TEMPORAL_UI_URL to link to it.">
          {workflow.id}
        </code>
      )
    );
  return (
    <a class="small number" href={workflow.url} target="_blank" rel="noreferrer" title={workflow.id}>
      Temporal run ↗
    </a>
  );
}

export const Json = ({ value }: { value: unknown }) => <pre>{JSON.stringify(value, null, 2)}</pre>;

export const Reason = ({
  of,
  shade = 'danger',
}: {
  of: { code?: string; message: string | null } | null | undefined;
  shade?: Shade;
}) => (of ? <p class={`notice ${shade}`}>{of.message ?? inWords(of.code ?? '')}</p> : null);
