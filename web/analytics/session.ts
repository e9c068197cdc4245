import { apiClient, ApiError, type ApiClient, type Connection } from '../../api/client.js';
import { needsRenewal, renewCookie } from '../ui/cookie-session.js';
import type { Config } from './config.js';

export interface Session {
  connection: Connection;
  api: ApiClient;
  /** For a request that `api` cannot make. It renews a cookie that has expired, and tells of a session that has ended. */
  guarded: <Answer>(request: () => Promise<Answer>) => Promise<Answer>;
}

/** Fails unless the server accepts the session and the host's `origin`, which is left out if it is the server's own. */
export async function openSession(
  url: string,
  { ks, pid }: Config,
  origin: string | undefined,
  onEnded: (error: ApiError) => void,
): Promise<Session> {
  // The reader's cookie is not another site's to use.
  if (origin && !ks) throw new Error('`init` has no ks.');
  if (ks && !/^[!-~]+$/.test(ks)) throw new Error('`ks` is no session.');
  const connection = { url, apiKey: ks, accountId: Number(pid) || undefined };
  const client = apiClient(connection);

  const renewing: Session['guarded'] = (request) =>
    request().catch(async (error: unknown) => {
      if (!ks && needsRenewal(error) && (await renewCookie(client))) return request();
      throw error;
    });
  const guarded: Session['guarded'] = (request) =>
    renewing(request).catch((error: unknown) => {
      if (error instanceof ApiError && error.problem.status === 401) onEnded(error);
      throw error;
    });

  connection.accountId = (await renewing(() => client('GET /analytics/embedding', { query: { origin } }))).accountId;
  return { connection, guarded, api: (route, input) => guarded(() => client(route, input)) };
}
