import type { Chance } from '../chance.js';
import type { RemoteObject } from '../evidence.js';
import { httpReceiver, type Reply } from './http-receiver.js';

/** What a partner offers against a lost answer: to be asked, to ignore a key that it knows, or nothing. */
export const PARTNER_KINDS = ['lookup', 'idempotent', 'plain'] as const;
export type Partner = ReturnType<typeof createPartner>;

/** A video portal. Unless it is `idempotent`, every POST makes an object. */
export function createPartner(kind: (typeof PARTNER_KINDS)[number], chance: Chance) {
  const name = `${kind} partner`;
  /** An object's id is its place here. */
  const objects: RemoteObject[] = [];
  const idsByKey = new Map<string, number>();
  const found = (id: number | undefined): Reply =>
    id === undefined ? { status: 404 } : { status: 200, body: `<video><id>${id}</id></video>` };

  const receiver = httpReceiver(name, chance, ({ method, url = '', headers }, mrss) => {
    const field = (tag: string) => new RegExp(`<item>.*?<${tag}>(.*?)<`, 's').exec(mrss)?.[1] ?? '';
    const last = decodeURIComponent(url.slice(url.lastIndexOf('/') + 1));
    if (method === 'GET') return found(idsByKey.get(last));
    if (method === 'POST') {
      const key = String(headers['idempotency-key']);
      if (kind !== 'idempotent' || !idsByKey.has(key)) {
        idsByKey.set(key, objects.length);
        objects.push({ partner: name, entryId: field('entryId'), title: field('title'), isRemoved: false });
      }
      return found(idsByKey.get(key));
    }
    const object = objects[Number(last)];
    if (!object || object.isRemoved) return { status: 404 };
    if (method === 'DELETE') object.isRemoved = true;
    else object.title = field('title');
    return found(Number(last));
  });
  return { kind, receiver, objects };
}
