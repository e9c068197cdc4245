import { Chance } from '../../bench/drill/chance.js';
import { judge } from '../../bench/drill/checks/index.js';
import { TARGETS } from '../../bench/drill/evidence.js';
import { planKills } from '../../bench/drill/storm.js';

const mail = (to, kind, at, connection, more = {}) => ({ to, kind, messageId: to, at, connection, ...more });
const repeatOf = (first, connection) => ({ ...first, isMarkedAsRepeat: true, at: 900_000, connection });
const call = (eventId, type, entityId, data = {}) => ({ eventId, type, entityId, data, isSigned: true });

/** A small drill that has gone well. Each kind of fault has repeated one mail. */
function soundEvidence(): any {
  const firsts = [
    mail('ana', 'signIn', 1_000, 1, { token: 'a' }),
    mail('ben', 'news', 99_000, 2),
    mail('cai', 'news', 99_900, 2),
    mail('dia', 'news', 199_900, 3),
    mail('eli', 'news', 204_000, 3),
  ];
  return {
    outages: [
      { target: 'worker1', killedAt: 100_000, backAt: 103_000 },
      { target: 'postgres', killedAt: 200_000, backAt: 203_000 },
    ],
    accepted: {
      signIns: ['ana'],
      sends: [{ kind: 'news', recipients: ['ben', 'cai', 'dia', 'eli'] }],
      videos: [
        { entryId: 'clean', isClean: true, title: 'Keynote' },
        { entryId: 'leaky', isClean: false },
        { entryId: 'withdrawn', isClean: true },
      ],
      orders: ['order-1'],
    },
    mails: [...firsts, ...[0, 2, 3].map((index) => repeatOf(firsts[index], 4))],
    cutConnections: [1],
    linkUses: [{ email: 'ana', answers: ['unknown', 'signedIn', 'refused'], sessionLasted: true }],
    partners: ['portal'],
    remoteObjects: [
      { partner: 'portal', entryId: 'clean', title: 'Keynote', isRemoved: false },
      { partner: 'portal', entryId: 'withdrawn', title: 'Panel', isRemoved: true },
    ],
    webhookCalls: [
      call(1, 'custom.order.paid', 'order-1'),
      call(2, 'moderationTask.ready', '1', { entryId: 'clean', outcome: 'pass' }),
      call(3, 'moderationTask.ready', '2', { entryId: 'leaky', outcome: 'reject' }),
      call(4, 'moderationTask.ready', '3', { entryId: 'withdrawn', outcome: 'pass' }),
      call(4, 'moderationTask.ready', '3', { entryId: 'withdrawn', outcome: 'pass' }),
    ],
    loggedEvents: [1, 2, 3, 4],
    work: [{ name: 'link 1', state: 'redeemed', isSettled: true }],
    replay: {
      exitCode: 0,
      output: 'ok      link/1 (run a)\n1 history replayed, 0 failed.\n',
      expectedRuns: ['link/1'],
    },
    requests: 20,
    mishaps: [],
  };
}

const breachesIn = (evidence) => judge(evidence).flatMap(({ breaches }) => breaches);

test('sound evidence passes every check', () => {
  expect(breachesIn(soundEvidence())).toEqual([]);
});

test.each<[string, (evidence: any) => unknown]>([
  ['zoe never got the signIn mail.', (it) => it.accepted.signIns.push('zoe')],
  ['ben never got the news mail.', (it) => it.mails.splice(1, 1)],
  ['The link of ben never worked.', (it) => it.linkUses.push({ email: 'ben', answers: ['refused'] })],
  ['The session of ana is gone.', (it) => (it.linkUses[0].sessionLasted = false)],
  [
    'The analysis of late gave nothing, and not pass.',
    (it) => it.accepted.videos.push({ entryId: 'late', isClean: true }),
  ],
  ['The analysis of leaky gave pass, and not reject.', (it) => (it.webhookCalls[2].data.outcome = 'pass')],
  ['For clean the portal has nothing, and not Keynote.', (it) => it.remoteObjects.shift()],
  ['For clean the portal has Draft, and not Keynote.', (it) => (it.remoteObjects[0].title = 'Draft')],
  ['For withdrawn the portal has Panel, and not nothing.', (it) => (it.remoteObjects[1].isRemoved = false)],
  ['The portal was sent leaky, which', (it) => (it.remoteObjects[1].entryId = 'leaky')],
  ['The event order-2 never reached', (it) => it.accepted.orders.push('order-2')],
  ['The event 5 never reached', (it) => it.loggedEvents.push(5)],
  ['The event 2 never reached', (it) => (it.webhookCalls[1].isSigned = false)],
  ['There were no posted events to check.', (it) => (it.accepted.orders = [])],

  ['The link of ana worked 2 times.', (it) => it.linkUses[0].answers.push('signedIn')],
  ['The portal has made of clean 2 objects.', (it) => it.remoteObjects.push({ ...it.remoteObjects[0] })],
  [
    'custom.order.paid of order-1 happened 2 times.',
    (it) => it.webhookCalls.push({ ...it.webhookCalls[0], eventId: 9 }),
  ],

  ['to ana was repeated beyond the faults of connection 1.', (it) => (it.cutConnections = [])],
  ['to ben was repeated beyond the faults of connection 2.', (it) => it.mails.push(repeatOf(it.mails[1], 4))],
  ['to eli was repeated beyond the faults of connection 3.', (it) => it.mails.push(repeatOf(it.mails[4], 4))],
  ['to cai was repeated beyond', (it) => (it.outages[0].target = 'api1')],
  ['to dia was repeated beyond', (it) => it.outages.pop()],
  ['to cai has another Message-ID.', (it) => (it.mails[6].messageId = 'new')],
  ['to cai is not marked as one.', (it) => (it.mails[6].isMarkedAsRepeat = false)],
  ['to ana has another link.', (it) => (it.mails[5].token = 'b')],

  ['message 1 is still sending.', (it) => it.work.push({ name: 'message 1', state: 'sending', isSettled: false })],
  [
    'link/2 does not replay: Nondeterminism',
    (it) => (it.replay.output += 'FAILED  link/2 (run b)\n        Nondeterminism'),
  ],
  ['link/3 was not replayed.', (it) => it.replay.expectedRuns.push('link/3')],
  ['callboard replay exited with 1', (it) => (it.replay.exitCode = 1)],
  ['POST /events answered 500', (it) => it.mishaps.push('POST /events answered 500')],
])('the breach is found: %s', (breach, spoil) => {
  const evidence = soundEvidence();
  spoil(evidence);
  expect(breachesIn(evidence)).toEqual([expect.stringContaining(breach)]);
});

test('a seed decides the kills, and every six of them hit each process', () => {
  const plan = planKills(new Chance(1), 12, []);
  expect(planKills(new Chance(1), 12, [])).toEqual(plan);
  expect(planKills(new Chance(2), 12, [])).not.toEqual(plan);
  for (const six of [plan.slice(0, 6), plan.slice(6)])
    expect(six.map(({ target }) => target).toSorted()).toEqual(TARGETS.toSorted());
});
