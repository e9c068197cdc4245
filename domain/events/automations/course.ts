// The order in which a definition's steps are taken.
import { isLoop, type Definition, type Step } from './definition.js';

export interface Place {
  step: Step;
  /** As a field of the definition, such as `steps.1.cases.0.steps.2`. */
  path: string;
  /** The steps that hold it, the innermost first. */
  within: Step[];
  nextInBlock: Step | undefined;
}

function blocksOf(step: Step): [path: string, steps: Step[]][] {
  if (isLoop(step)) return [['steps', step.steps]];
  if (step.type !== 'branch') return [];
  const cases = step.cases.map(({ steps }, index): [string, Step[]] => [`cases.${index}.steps`, steps]);
  return [...cases, ['otherwise', step.otherwise ?? []]];
}

function placesInBlock(block: Step[], blockPath: string, within: Step[]): Place[] {
  return block.flatMap((step, index) => {
    const path = `${blockPath}.${index}`;
    const inner = blocksOf(step).flatMap(([field, steps]) =>
      placesInBlock(steps, `${path}.${field}`, [step, ...within]),
    );
    return [{ step, path, within, nextInBlock: block[index + 1] }, ...inner];
  });
}

/** Every step, as it stands in the text. */
export const placesIn = ({ steps }: Definition): Place[] => placesInBlock(steps, 'steps', []);

export function placeOf(definition: Definition, name: string): Place {
  const place = placesIn(definition).find(({ step }) => step.name === name);
  if (!place) throw new Error(`The definition has no step named ${name}.`);
  return place;
}

/** What comes once a step is over, with all that it holds. The end of a loop's block leads back to the loop. */
export function stepAfter(definition: Definition, { name }: Step): Step | undefined {
  const { nextInBlock, within } = placeOf(definition, name);
  const [holder] = within;
  return nextInBlock ?? (holder && (isLoop(holder) ? holder : stepAfter(definition, holder)));
}
