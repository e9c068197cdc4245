import type { Dimensions } from '../media/asset.js';
import type { AssetDescription, EntryDescription } from '../media/entry-description.js';
import { flavorParamsOf, SOURCE_FLAVOR } from '../media/flavor-params.js';
import type { AssetNeeds } from './profile.js';
import type { ValidationError } from './validation-error.js';

/** Null leaves the choice to the profile. */
export interface AssetChoice {
  flavorAssetIds: string[] | null;
  thumbAssetIds: string[] | null;
}

type Sized = Pick<AssetDescription, 'width' | 'height'>;
export const hasSize = (asset: Sized, { width, height }: Dimensions) =>
  asset.width === width && asset.height === height;

/** A profile has the needs of its generic provider as well as its own. */
export function combinedNeeds(own: AssetNeeds, inherited: AssetNeeds | undefined): AssetNeeds {
  const both = <Item>(of: (needs: AssetNeeds) => Item[]) => [
    ...new Map([...of(own), ...(inherited ? of(inherited) : [])].map((item) => [JSON.stringify(item), item])).values(),
  ];
  return {
    requiredFlavorParamsIds: both((needs) => needs.requiredFlavorParamsIds),
    optionalFlavorParamsIds: both((needs) => needs.optionalFlavorParamsIds),
    requiredThumbDimensions: both((needs) => needs.requiredThumbDimensions),
    optionalThumbDimensions: both((needs) => needs.optionalThumbDimensions),
  };
}

/** The entry with only the files that go to the partner. Where nobody names any: every flavor and one thumbnail. */
export function withChosenAssets(entry: EntryDescription, choice: AssetChoice, needs: AssetNeeds): EntryDescription {
  const paramsIds = [...needs.requiredFlavorParamsIds, ...needs.optionalFlavorParamsIds];
  const sizes = [...needs.requiredThumbDimensions, ...needs.optionalThumbDimensions];
  const isRequiredFlavor = (it: AssetDescription) =>
    needs.requiredFlavorParamsIds.some((id) => id === it.flavorParamsId);
  const isWantedFlavor = (it: AssetDescription) =>
    paramsIds.length === 0 || paramsIds.some((id) => id === it.flavorParamsId);
  const firstOfEach = (wanted: Dimensions[]) =>
    wanted.map((size) => entry.thumbnails.find((it) => hasSize(it, size))?.id);

  const { flavorAssetIds, thumbAssetIds } = choice;
  const named = entry.thumbnails.filter(({ id }) => thumbAssetIds?.includes(id));
  const stillNeeded = needs.requiredThumbDimensions.filter((size) => !named.some((it) => hasSize(it, size)));
  const thumbIds = thumbAssetIds
    ? [...thumbAssetIds, ...firstOfEach(stillNeeded)]
    : sizes.length > 0
      ? firstOfEach(sizes)
      : [entry.thumbnails[0]?.id];
  return {
    ...entry,
    flavors: entry.flavors.filter((it) =>
      flavorAssetIds ? flavorAssetIds.includes(it.id) || isRequiredFlavor(it) : isWantedFlavor(it),
    ),
    thumbnails: entry.thumbnails.filter(({ id }) => thumbIds.includes(id)),
  };
}

/** Optional ids may be another platform's. With no others, the partner would get no media and nobody would be told. */
function unmakableFlavors(choice: AssetChoice, needs: AssetNeeds): ValidationError[] {
  const ids = [...needs.requiredFlavorParamsIds, ...needs.optionalFlavorParamsIds];
  if (choice.flavorAssetIds || ids.length === 0 || ids.some((id) => id === SOURCE_FLAVOR || flavorParamsOf(id)))
    return [];
  const description = `The profile names only flavors that Callboard does not make: ${ids.join(', ')}. Add one from /flavor-params, or 0 for the source.`;
  return [{ type: 'missingAsset', description }];
}

export function missingAssets(
  { flavors, thumbnails, captions }: EntryDescription,
  choice: AssetChoice,
  needs: AssetNeeds & { requiredCaptionLanguages: string[] },
): ValidationError[] {
  const isIn = (wanted: string) => (caption: AssetDescription) =>
    `${caption.language}-`.toLowerCase().startsWith(`${wanted.toLowerCase()}-`);
  return [
    ...needs.requiredFlavorParamsIds
      .filter((id) => !flavors.some(({ flavorParamsId }) => flavorParamsId === id))
      .map((flavorParamsId): ValidationError => ({
        type: 'missingFlavor',
        flavorParamsId,
        description: `The entry lacks flavor ${flavorParamsId}.`,
      })),
    ...unmakableFlavors(choice, needs),
    ...needs.requiredThumbDimensions
      .filter((size) => !thumbnails.some((it) => hasSize(it, size)))
      .map((dimensions): ValidationError => ({
        type: 'missingThumbnail',
        dimensions,
        description: `The entry lacks a thumbnail of ${dimensions.width} by ${dimensions.height}.`,
      })),
    ...needs.requiredCaptionLanguages
      .filter((language) => !captions.some(isIn(language)))
      .map((language): ValidationError => ({
        type: 'missingAsset',
        description: `The entry lacks captions in ${language}.`,
      })),
    ...[...(choice.flavorAssetIds ?? []), ...(choice.thumbAssetIds ?? [])]
      .filter((id) => ![...flavors, ...thumbnails].some((it) => it.id === id))
      .map((id): ValidationError => ({
        type: 'missingAsset',
        description: `The chosen asset ${id} is gone or not ready. Choose another.`,
      })),
  ];
}
