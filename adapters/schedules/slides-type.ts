import { buffer, text } from 'node:stream/consumers';
import { Problem } from '../../domain/engine/problem.js';
import type { ByteSource } from '../file-storage.js';
import { openZip } from '../tables/zip-archive.js';

export const MAX_SLIDES_BYTES = 50 * 2 ** 20;

export const SLIDES_TYPES = {
  pdf: 'application/pdf',
  pptx: 'application/vnd.openxmlformats-officedocument.presentationml.presentation',
  odp: 'application/vnd.oasis.opendocument.presentation',
  key: 'application/vnd.apple.keynote',
};
/** PDF readers look this far for the start of a file, and for its end. */
const PDF_MARGIN = 1024;

/** By its content alone, since a name says nothing. */
export async function slidesTypeOf(source: ByteSource): Promise<{ extension: string; contentType: string }> {
  const read = (start: number, end: number) =>
    buffer(source.read({ start: Math.max(start, 0), end: Math.min(end, source.size) }));
  const head = await read(0, PDF_MARGIN);
  const extension =
    head.toString('latin1', 0, 2) === 'PK'
      ? await archiveTypeOf(source)
      : /%PDF-\d/.test(head.toString('latin1')) && 'pdf';
  if (!extension)
    throw new Problem(
      'unsupportedMediaType',
      'unsupportedSlides',
      'The file is not a PDF, PPTX, KEY or ODP. Save it as one of those.',
    );
  if (extension === 'pdf' && !(await read(source.size - 64 * PDF_MARGIN, source.size)).includes('%%EOF'))
    throw new Problem('invalid', 'truncatedFile', 'The PDF is cut short. Save it again, and upload all of it.');
  return { extension, contentType: SLIDES_TYPES[extension] };
}

async function archiveTypeOf(source: ByteSource): Promise<keyof typeof SLIDES_TYPES | undefined> {
  try {
    const zip = await openZip(source);
    const has = (part: RegExp) => zip.names.some((name) => part.test(name));
    if (has(/^ppt\/presentation\.xml$/)) return has(/vbaProject\.bin$/) ? undefined : 'pptx';
    // Pages and Numbers write the same kind of archive, without slides.
    if (has(/^Index\/(Master|Template)?Slide.*\.iwa$|^index\.apxl(\.gz)?$|^[^/]+\.key\/Index\.zip$/)) return 'key';
    const declared = zip.entry('mimetype');
    return declared && declared.size < 100 && (await text(await declared.read())).trim() === SLIDES_TYPES.odp
      ? 'odp'
      : undefined;
  } catch (error) {
    // Of the storage, and not of the file.
    if (error instanceof Problem) throw error;
    throw new Problem(
      'invalid',
      'truncatedFile',
      'The file is damaged or cut short. Save it again, and upload all of it.',
    );
  }
}
