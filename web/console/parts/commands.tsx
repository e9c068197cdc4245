import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Form, Modal } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction } from '../../ui/requests.js';
import { Failure } from '../../ui/states.js';

interface Props {
  label: string;
  class?: string;
  onDone?: () => void;
}

/** A button that acts at once. A refusal is shown in a dialog, since a row has no room for it. */
export function Command({ label, class: look, run, onDone }: Props & { run: (api: ApiClient) => Promise<unknown> }) {
  const action = useAction();
  const [seen, see] = useState<unknown>();
  return (
    <>
      <button
        type="button"
        class={look}
        aria-busy={action.isBusy}
        onClick={() => action.run((api) => run(api).finally(onDone))}
      >
        {label}
      </button>
      {Boolean(action.error) && action.error !== seen && (
        <Modal title={label} onClose={() => see(action.error)}>
          <Failure error={action.error} />
          <div class="actions">
            <button type="button" onClick={() => see(action.error)}>
              Close
            </button>
          </div>
        </Modal>
      )}
    </>
  );
}

interface AskingProps extends Props {
  title?: string;
  submitLabel?: string;
  run: (api: ApiClient, fields: Record<string, string>, form: HTMLFormElement) => Promise<unknown>;
  children: ComponentChildren;
}

/** A button that first asks, in a dialog: for fields, or whether one is sure. */
export function AskingCommand(props: AskingProps) {
  const [isOpen, open] = useState(false);
  return (
    <>
      <button type="button" class={props.class} onClick={() => open(true)}>
        {props.label}
      </button>
      {isOpen && <Question {...props} onClose={() => open(false)} />}
    </>
  );
}

function Question({
  label,
  title = label,
  submitLabel = label,
  run,
  onDone,
  onClose,
  children,
}: AskingProps & { onClose: () => void }) {
  const { api } = useEnvironment();
  async function submit(fields: Record<string, string>, form: HTMLFormElement): Promise<void> {
    await run(api, fields, form);
    onClose();
    onDone?.();
  }
  return (
    <Modal title={title} onClose={onClose}>
      <Form action={useAction()} submitLabel={submitLabel} onSubmit={submit} onCancel={onClose}>
        {children}
      </Form>
    </Modal>
  );
}

export const ShownOnce = ({ name, secret, onClose }: { name: string; secret: string; onClose: () => void }) => (
  <Modal title={name} onClose={onClose}>
    <p>Copy it now. It is not shown again.</p>
    <pre>{secret}</pre>
    <div class="actions">
      <button type="button" class="primary" onClick={onClose}>
        Done
      </button>
    </div>
  </Modal>
);

/** `a, b` and `a b` alike. */
export const namesIn = (text = '') => text.split(/[\s,]+/).filter(Boolean);
