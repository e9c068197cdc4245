import { RemoteFault } from '../../domain/distribution/remote-fault.js';

const DRAFT_SUFFIX = '.part';
/** File systems take 255 bytes, and the name of the draft has to fit too. */
const MAX_NAME_BYTES = 255 - DRAFT_SUFFIX.length;

/** The name under which a file is written until it is whole. A later attempt writes over it. */
export function draftOf(path: string): string {
  return path + DRAFT_SUFFIX;
}

/** Puts a name, which may have folders of its own, below a folder. Throws if it would end up anywhere else. */
export function pathBelow(folder: string, name: string): string {
  const segments = name.split(/[/\\]/).filter((segment) => segment !== '' && segment !== '.');
  if (segments.length === 0 || /[/\\]$/.test(name)) throw badName(name, 'it names no file');
  // Windows drops the spaces and dots at the end of a name.
  if (segments.some((segment) => /^\.\.[. ]*$/.test(segment))) throw badName(name, 'it leads out of the folder');
  if (segments.some((segment) => Buffer.byteLength(segment) > MAX_NAME_BYTES))
    throw badName(name, `it is longer than ${MAX_NAME_BYTES} bytes`);
  const path = `${tidyFolder(folder)}${segments.join('/')}`;
  if (/\p{Cc}/u.test(path)) throw badName(path, 'it holds a line break or another control character');
  return path;
}

/** Ends in a slash, unless it is the folder in which a login starts, which is empty. */
function tidyFolder(folder: string): string {
  return `${folder.trim()}/`
    .replace(/[/\\]+/g, '/')
    .replace(/^[~.]\//, '')
    .replace(/^\/$/, folder.trim() === '' ? '' : '/');
}

/** `/a/b/` gives `/a` and `/a/b`. */
export function foldersDownTo(folder: string): string[] {
  return [...folder.matchAll(/(?<=.)\//g)].map(({ index }) => folder.slice(0, index));
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function badName(name: string, reason: string): RemoteFault {
  return new RemoteFault('final', 'invalidFileName', `${JSON.stringify(name)} cannot be a file's name: ${reason}.`);
}
