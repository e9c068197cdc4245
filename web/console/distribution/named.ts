import type { ApiClient, Output } from '../../../api/client.js';

type Stored = Output<'GET /entry-distributions/{id}'>;
export type Distribution = Stored & { entryName: string; partnerName: string };

export const readPartners = async (api: ApiClient) =>
  (await api('GET /distribution/profiles', { query: { pageSize: 1000 } })).items;

/** An entry that the reader may not see goes by its id. */
export async function withNames(api: ApiClient, rows: Stored[]): Promise<Distribution[]> {
  if (rows.length === 0) return [];
  const query = {
    id: rows.map(({ entryId }) => entryId).join(),
    moderationStatus: 'pendingModeration,approved,rejected,deleted,flaggedForReview,autoApproved',
  };
  const [entries, partners] = await Promise.all([api('GET /entries', { query }), readPartners(api)]);
  return rows.map((row) => ({
    ...row,
    entryName: entries.items.find(({ id }) => id === row.entryId)?.name ?? row.entryId,
    partnerName:
      partners.find(({ id }) => id === row.distributionProfileId)?.name ?? `Partner ${row.distributionProfileId}`,
  }));
}

export const isMoving = ({ status, waitingFor }: Stored) =>
  /ing$|^queued$/.test(status) && !/^(error|pending)/.test(status) && waitingFor === null;
