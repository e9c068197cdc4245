import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/delivery-reports.js';
import { action, Served, type Context, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf } from '../protocol/fields.js';
import { ROW } from '../protocol/microservice-actions.js';
import { parameters } from '../protocol/parameters.js';
import { text } from '../protocol/values.js';

type Report = OutputOf<typeof ours.getDeliveryReport>;

const { both, shown, derived } = fieldsOf<Report>();

const table = objectOf<Report>(undefined, {
  ...ROW,
  bulkId: both('bulkMessageId', text),
  session: both('session', text),
  status: shown('status', text),
  url: shown('downloadUrl', text),
  expiresAt: shown('expiresAt', text),
  errorDescription: derived(({ error }) => error?.message),
});

/** Our own link takes no KS. */
function write(report: Report, { publicUrl }: Context) {
  const downloadUrl = report.downloadUrl && `${publicUrl}/kaltura/api/v1/report/download?id=${report.id}`;
  return table.write({ ...report, downloadUrl });
}

const byId = parameters({ id: text });

export const report: Service = {
  actions: {
    create: action({
      takes: table,
      run: async (body, context) => write(await context.call(ours.createDeliveryReport, { body }), context),
    }),
    get: action({
      takes: byId,
      run: async (params, context) => write(await context.call(ours.getDeliveryReport, { params }), context),
    }),
    download: action({
      takes: byId,
      errors: { conflict: ['REPORT_NOT_READY', 409], gone: ['REPORT_GONE', 410], notFound: ['OBJECT_NOT_FOUND', 404] },
      run: async (params, { call }) => new Served(await call(ours.downloadDeliveryReport, { params })),
    }),
  },
};
