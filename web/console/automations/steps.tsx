import type { Output } from '../../../api/client.js';
import { Time } from '../../ui/format.js';
import { inWords, Json, Reason, shadeOf, State } from '../parts/labels.js';

type Taken = Output<'GET /automation-runs/{id}/steps'>['items'][number];

/** As much of a definition as drawing it takes. */
interface Step {
  name: string;
  type: string;
  if?: string;
  operation?: string;
  for?: string;
  events?: string[];
  steps?: Step[];
  cases?: { if: string; steps: Step[] }[];
  otherwise?: Step[];
}

export interface Definition {
  trigger: { events?: string[]; cron?: string; timeZone?: string };
  steps: Step[];
}

export const triggerInWords = ({ trigger: { events, cron, timeZone } }: Definition) =>
  events ? `On ${events.join(', ')}` : cron ? `At ${cron}, ${timeZone}` : 'When it is called';

const KINDS: Partial<Record<string, string>> = { http: 'Call a URL', waitForEvent: 'Wait for', operation: 'Call' };

/** The whole definition, with how far the run has come. `taken` has the latest first, so a loop shows its last round. */
export function Steps({ steps, taken }: { steps: Step[]; taken: Taken[] }) {
  return (
    <ol class="steps">
      {steps.map((step) => {
        const rounds = taken.filter(({ name }) => name === step.name);
        const [last] = rounds;
        const paths: [string, Step[] | undefined][] = [
          ...(step.cases ?? []).map((it): [string, Step[]] => [`If ${it.if}`, it.steps]),
          ['Otherwise', step.otherwise],
          ['Each time', step.steps],
        ];
        return (
          <li key={step.name} class={`stack tight ${(last && shadeOf(last.status)) ?? ''}`}>
            <div class="row">
              <strong class="prose">{step.name}</strong>
              <span class="grow muted small prose">
                {KINDS[step.type] ?? inWords(step.type)} {step.operation ?? step.for ?? step.events?.join(', ')}
                {step.if && `, if ${step.if}`}
              </span>
              {rounds.length > 1 && <span class="muted small">{rounds.length} times</span>}
              {last ? <State state={last.status} /> : <span class="muted small">Not reached</span>}
            </div>
            {last?.status === 'waiting' && last.dueAt && (
              <p class="small">
                Until <Time at={last.dueAt} />
              </p>
            )}
            <Reason of={last?.error} />
            {(last?.input ?? last?.result) && (
              <details class="small">
                <summary>Input and result</summary>
                <Json value={{ input: last?.input, result: last?.result }} />
              </details>
            )}
            {paths.map(
              ([label, inner]) =>
                inner && (
                  <div key={label} class="inner stack">
                    <code class="muted prose">{label}</code>
                    <Steps steps={inner} taken={taken} />
                  </div>
                ),
            )}
          </li>
        );
      })}
    </ol>
  );
}
