import { ABANDONED_AFTER_MS, DRAFTS, missingFile, type FileStorage } from '../file-storage.js';
import type { Bucket, BucketSettings } from './bucket.js';
import { LocalCopies } from './local-copies.js';

/** Files in an S3 bucket. The AWS SDK is loaded when the first is touched. */
export function s3FileStorage(settings: BucketSettings, copiesFolder: string): FileStorage {
  const copies = new LocalCopies(copiesFolder);
  let opening: Promise<Bucket> | undefined;
  const bucket = () => (opening ??= import('./bucket.js').then((loaded) => new loaded.Bucket(settings)));

  return {
    put: async (key, content) => (await bucket()).put(key, content),
    async open(key) {
      const file = await (await bucket()).find(key);
      if (!file) throw missingFile(key);
      return file;
    },
    async withLocalPath(key, work) {
      const file = await (await bucket()).find(key);
      // As on a disk, it is the program that finds a file missing.
      return file ? copies.use(`${key} ${file.version}`, file, work) : work(copies.newPath());
    },
    remove: async (key) => (await bucket()).remove(key),
    async removeAbandonedDrafts() {
      const [files, cutOff] = [await bucket(), new Date(Date.now() - ABANDONED_AFTER_MS)];
      const drafts = await files.listWrittenBefore(`${DRAFTS}/`, cutOff);
      for (const key of drafts) await files.remove(key);
      return drafts.length + (await files.abortUploadsBegunBefore(cutOff));
    },
    async close() {
      await copies.clear();
      (await opening)?.close();
    },
  };
}
