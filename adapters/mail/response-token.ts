// The proof in an offer's link. It names a talk and one of its speakers, and ends when their address changes.
import type { SecretBox } from '../secret-box.js';

const PURPOSE = 'talk response';
const UUID = '[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}';
const TOKEN = new RegExp(`^(${UUID})\\.(${UUID})\\.([\\w-]+)$`);

export interface Respondent {
  talkId: string;
  userId: string;
  email: string;
}

const contentOf = ({ talkId, userId, email }: Respondent) => Buffer.from(`${talkId} ${userId} ${email}`);

export function responseLink(secrets: SecretBox, publicUrl: string, accountId: number, respondent: Respondent): string {
  const signature = secrets.sign(PURPOSE, contentOf(respondent)).toString('base64url');
  return `${publicUrl}/talks/respond?account=${accountId}&token=${respondent.talkId}.${respondent.userId}.${signature}`;
}

export function readResponseToken(secrets: SecretBox, token: string) {
  const [, talkId, userId, signature] = TOKEN.exec(token) ?? [];
  if (!talkId || !userId || !signature) return undefined;
  const wasSentTo = (email: string) =>
    secrets.verify(PURPOSE, contentOf({ talkId, userId, email }), Buffer.from(signature, 'base64url'));
  return { talkId, userId, wasSentTo };
}
