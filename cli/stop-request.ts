/** Resolves on Ctrl-C, a stop from a process manager, or a closed terminal. npm sends Ctrl-C twice, so more are ignored. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}
