import { Field, Form, Modal } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction } from '../../ui/requests.js';
import type { Entry } from './entry-table.js';

interface Props {
  entry: Entry;
  onClose: () => void;
}

export function EditDialog({ entry: { id, name, description }, onClose }: Props) {
  const { t, api } = useEnvironment();
  const save = (body: Record<string, string>) => api('PATCH /entries/{id}', { params: { id }, body }).then(onClose);
  return (
    <Modal title={t('Edit')} onClose={onClose}>
      <Form action={useAction()} submitLabel={t('Save')} onSubmit={save} onCancel={onClose}>
        <Field label={t('Name')}>
          <input name="name" defaultValue={name} dir="auto" required maxLength={500} />
        </Field>
        <Field label={t('Description')}>
          <textarea name="description" defaultValue={description} dir="auto" rows={4} />
        </Field>
      </Form>
    </Modal>
  );
}

export function DeleteDialog({ entry: { id, name }, onClose }: Props) {
  const { t, api } = useEnvironment();
  return (
    <Modal title={name} onClose={onClose}>
      <Form
        action={useAction()}
        submitLabel={t('Delete')}
        onSubmit={() => api('DELETE /entries/{id}', { params: { id } }).then(onClose)}
        onCancel={onClose}
      >
        <p>{t('Its files are deleted for good.')}</p>
      </Form>
    </Modal>
  );
}
