import { Field, Form, Modal } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction } from '../../ui/requests.js';
import { publish, useRuntime } from '../widget.js';

/** The options of Kaltura's moderation plugin, with its spelling. */
export interface ReportSettings {
  reportLength?: number;
  notificatonDuration?: number;
  subtitle?: string;
  moderateOptions?: { id: number; label: string }[];
}

/** By Kaltura's number, from 1. */
const FLAG_TYPES = [
  'sexualContent',
  'violentRepulsive',
  'harmfulDangerous',
  'spamCommercials',
  'copyright',
  'termsOfUseViolation',
] as const;
const MAX_COMMENT = 1024;

export function ReportDialog({
  entryId,
  settings,
  onClose,
}: {
  entryId: string;
  settings: ReportSettings;
  onClose: (wasSent: boolean) => void;
}) {
  const [{ t, api }, runtime, action] = [useEnvironment(), useRuntime(), useAction()];
  const usual = [t('Sexual content'), t('Violent or repulsive'), t('Harmful or dangerous'), t('Spam or advertising')];
  const {
    reportLength = 500,
    notificatonDuration = 5000,
    subtitle,
    moderateOptions = usual.map((label, index) => ({ id: index + 1, label })),
  } = settings;

  async function send({ reason, comments }: Record<string, string>): Promise<void> {
    const flagType = FLAG_TYPES[Number(reason) - 1];
    if (!flagType) throw new Error(`The id of a moderateOptions entry is from 1 to ${FLAG_TYPES.length}.`);
    await api('POST /entries/{id}/flags', { params: { id: entryId }, body: { flagType, comments } });
    publish(runtime, 'report_submitted', { reportType: Number(reason) });
    publish(runtime, 'callboard.notification', {
      message: t('Thank you. A moderator will look at it.'),
      severity: 'success',
      duration: notificatonDuration,
    });
    onClose(true);
  }

  return (
    <Modal title={t('Report content')} onClose={() => onClose(false)}>
      {subtitle && <p class="muted">{subtitle}</p>}
      <Form action={action} submitLabel={t('Send')} onSubmit={send} onCancel={() => onClose(false)}>
        <fieldset>
          <legend>{t('What is wrong with it?')}</legend>
          {moderateOptions.map(({ id, label }) => (
            <label key={id} class="choice">
              <input type="radio" name="reason" value={id} required />
              {label}
            </label>
          ))}
        </fieldset>
        <Field label={t('Tell us more')}>
          <textarea name="comments" rows={3} dir="auto" maxLength={Math.min(reportLength, MAX_COMMENT)} />
        </Field>
      </Form>
    </Modal>
  );
}
