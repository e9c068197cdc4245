// Generated input holds URLs, host names and mail domains, and none of them may be dialled or looked up.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';

/** A name service that answers on a file would ask from outside the namespace. */
const RESOLVER_SOCKETS = ['/var/run/nscd/socket', '/run/systemd/resolve/io.systemd.Resolve'];

/** Runs a Node program in a new network namespace, and gives its exit code. */
export async function runIsolated(args: string[]): Promise<number> {
  const rights = process.getuid?.() === 0 ? [] : ['--map-current-user', '--keep-caps'];
  const command = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', process.execPath, ...args];
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)));
  const child = spawn('unshare', ['--net', ...rights, ...command], { stdio: 'inherit', env });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [code] = (await once(child, 'exit').catch((cause: unknown) => {
    throw new Error('This needs Linux, with `unshare` and `ip`.', { cause });
  })) as [number | null];
  return code ?? 1;
}

/** Names whatever could carry a connection or a look-up out of this process's network. */
export function waysOut(): string[] {
  const interfaces = [...readFileSync('/proc/self/net/dev', 'utf8').matchAll(/^\s*([^\s:]+):/gm)];
  return [
    ...interfaces.flatMap(([, name]) => (name === 'lo' ? [] : `the interface ${name}`)),
    ...RESOLVER_SOCKETS.filter((socket) => existsSync(socket)).map((socket) => `the resolver at ${socket}`),
  ];
}
