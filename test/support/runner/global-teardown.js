import { rm } from 'node:fs/promises';

export default async function globalTeardown() {
  const { supervisor, dataDir } = globalThis.sharedServices;
  await supervisor.stop();
  await rm(dataDir, { recursive: true });
}
