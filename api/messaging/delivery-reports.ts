import { z } from 'zod';
import * as stored from '../../db/messaging/delivery-reports.js';
import { readStatistics } from '../../db/messaging/message-statistics.js';
import { codeOf, invalidField, Problem } from '../../domain/engine/problem.js';
import { REPORT_LIFETIME_DAYS, REPORT_STATUSES } from '../../domain/messaging/delivery-report.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { deliveryReportContract } from '../../workflows/messaging/delivery-report.contract.js';
import {
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  idParams,
  name,
  reason,
  requestBody,
  resource,
  row,
  time,
  workflowLink,
} from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { API_ROOT, operation, type Call } from '../http/operation.js';

const status = z.enum(REPORT_STATUSES);
const filePathOf = (reportId: string) => `${API_ROOT}/delivery-reports/${reportId}/deliveries.csv`;

const deliveryReport = resource(
  'DeliveryReport',
  {
    ...row,
    bulkMessageId: z.uuid().nullable(),
    session: z.string().nullable(),
    status,
    progress: z.int().describe('In percent.'),
    rows: z.int().describe('Deliveries written so far.'),
    fileSize: z.int().nullable(),
    downloadUrl: z.string().nullable().describe('Set while it is ready. It takes the same credentials as this call.'),
    expiresAt: time.nullable(),
    error: reason(z.string()).nullable(),
    workflow: workflowLink,
  },
  {
    ...EXAMPLE_ROW,
    bulkMessageId: null,
    session: 'invitations',
    status: 'ready',
    progress: 100,
    rows: 1200,
    fileSize: 231_400,
    downloadUrl: `https://callboard.example.com${filePathOf(EXAMPLE_ID)}`,
    expiresAt: '2027-03-21T09:00:00.000Z',
    error: null,
    workflow: { id: `delivery-report/${EXAMPLE_ID}`, url: null },
  },
);

/** Its time is up on the dot, even while no worker is there to remove the file. */
function statusOf(report: stored.ReportRow) {
  return report.status === 'ready' && Number(report.expiresAt) <= Date.now() ? 'expired' : report.status;
}

function present({ dependencies: { settings, temporal } }: Call, report: stored.ReportRow) {
  return {
    ...report,
    status: statusOf(report),
    downloadUrl: statusOf(report) === 'ready' ? settings.publicUrl + filePathOf(report.id) : null,
    workflow: temporal.linkTo(workflowIdOf(deliveryReportContract, report.id)),
  };
}

export const createDeliveryReport = operation({
  method: 'POST',
  path: '/delivery-reports',
  permission: 'messages:write',
  summary: 'Make a CSV report of the deliveries of a message or a session',
  description: `Poll it until it is ready. Its file is removed after ${REPORT_LIFETIME_DAYS} days.`,
  body: requestBody({ bulkMessageId: id.nullish(), session: name.nullish() }, { session: 'invitations' }),
  status: 202,
  output: deliveryReport,
  async handle(call) {
    const { bulkMessageId = null, session = null } = call.body;
    if ((bulkMessageId === null) === (session === null))
      throw invalidField('bulkMessageId', 'oneSubject', 'Give either bulkMessageId or session.');
    const subject = { bulkMessageId, session };
    if ((await readStatistics(call.scope, stored.messagesOf(subject))).messages === 0) {
      throw bulkMessageId
        ? invalidField('bulkMessageId', 'unknownMessage', 'There is no such bulk message. Check the id.')
        : invalidField('session', 'unknownSession', 'No message has this label. /message-sessions lists them.');
    }
    return present(call, await stored.createReport(call.scope, subject));
  },
});

export const listDeliveryReports = operation({
  method: 'GET',
  path: '/delivery-reports',
  permission: 'messages:read',
  summary: 'List delivery reports',
  query: listQuery(stored.reportListing, '-createdAt', {
    status: by.anyOf(status),
    bulkMessageId: id.optional(),
    session: by.text,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(deliveryReport),
  handle: async (call) =>
    listed(call, await stored.listReports(call.scope, call.query), (report) => present(call, report)),
});

export const getDeliveryReport = operation({
  method: 'GET',
  path: '/delivery-reports/{id}',
  permission: 'messages:read',
  summary: 'Get a delivery report, with its progress',
  params: idParams,
  output: deliveryReport,
  handle: async (call) => present(call, await stored.getReport(call.scope, call.params.id)),
});

export const downloadDeliveryReport = operation({
  method: 'GET',
  path: '/delivery-reports/{id}/deliveries.csv',
  permission: 'messages:read',
  summary: 'Download a delivery report',
  params: idParams,
  output: fileAnswer('text/csv'),
  refusals: [409, 410],
  async handle({ scope, params, dependencies }) {
    const report = await stored.getReport(scope, params.id);
    const state = statusOf(report);
    if (state === 'pending' || state === 'writing')
      throw new Problem('conflict', 'reportNotReady', 'The report is still being written. Poll it until it is ready.');
    if (state !== 'ready') throw new Problem('gone', 'reportGone', `The report is ${state}. Make a new one.`);
    const content = await dependencies.files.open(stored.reportFileKey(report)).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      throw new Problem(
        'gone',
        'fileMissing',
        'The API cannot find the file. Give it the DATA_DIR or S3_BUCKET of the workers.',
      );
    });
    return { content, contentType: 'text/csv; charset=utf-8', version: report.id };
  },
});

export const deleteDeliveryReport = operation({
  method: 'DELETE',
  path: '/delivery-reports/{id}',
  permission: 'messages:write',
  summary: 'Delete a delivery report and its file, or stop its making',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteReport(scope, params.id),
});
