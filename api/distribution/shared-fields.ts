import { z } from 'zod';
import { XSLT_ENGINES, type UserCode, type XmlTools } from '../../adapters/xml/xml-tools.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { flavorParamsOf, SOURCE_FLAVOR } from '../../domain/media/flavor-params.js';

export const xsltEngine = z.enum(XSLT_ENGINES);
export const fieldName = z.string().trim().min(1).max(100);

const flavorIds = z
  .array(
    z
      .int()
      .refine(
        (id) => id === SOURCE_FLAVOR || flavorParamsOf(id),
        'Give 0 for the source, or an id that GET /flavor-params lists.',
      ),
  )
  .max(20);
const side = z.int().min(16).max(8192);
const sizes = z.array(z.strictObject({ width: side, height: side })).max(20);

export const assetNeeds = {
  requiredFlavorParamsIds: flavorIds,
  optionalFlavorParamsIds: z
    .array(z.int32().min(0))
    .max(20)
    .describe('Where neither list names any, every flavor is sent. An id that no flavor here has is passed over.'),
  requiredThumbDimensions: sizes,
  optionalThumbDimensions: sizes.describe('Where neither list names any, the default thumbnail is sent.'),
};
export const NO_ASSET_NEEDS = {
  requiredFlavorParamsIds: [],
  optionalFlavorParamsIds: [],
  requiredThumbDimensions: [],
  optionalThumbDimensions: [],
};

export const fieldLists = {
  editableFields: z.array(fieldName).max(100).describe("What an entry distribution's fieldValues may set."),
  mandatoryFields: z
    .array(fieldName)
    .max(100)
    .describe('What must not be empty: title, description, tags, referenceId or a key of the metadata.'),
};

/** Refuses a user's stylesheet, schema or pattern as a fault of the field that holds it. */
export async function checkCode(xml: XmlTools, field: string, code: UserCode, advice?: string): Promise<void> {
  try {
    await xml.check(code);
  } catch (error) {
    if (!(error instanceof Problem) || error.kind !== 'invalid') throw error;
    throw invalidField(field, error.code, advice ? `${error.message} ${advice}` : error.message);
  }
}
