import type { ComponentChildren } from 'preact';
import { useEffect, useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useEnvironment } from './environment.js';
import type { Action } from './requests.js';
import { Failure } from './states.js';

export type Shade = 'info' | 'success' | 'warning' | 'danger';

export const Badge = ({ shade, children }: { shade?: Shade | undefined; children: ComponentChildren }) => (
  <span class={`badge ${shade ?? ''}`}>{children}</span>
);

export const Field = ({ label, children }: { label: string; children: ComponentChildren }) => (
  <label class="field">
    <span>{label}</span>
    {children}
  </label>
);

export const SearchBox = ({
  label,
  value,
  onInput,
}: {
  label: string;
  value: string;
  onInput: (value: string) => void;
}) => (
  <input
    class="grow"
    type="search"
    aria-label={label}
    placeholder={label}
    value={value}
    onInput={(event) => onInput(event.currentTarget.value)}
  />
);

interface Choosing<Value extends string> {
  label: string;
  value: Value;
  options: (readonly [value: Value, text: string])[];
  onChange: (value: Value) => void;
}

export const Select = <Value extends string>({ label, value, options, onChange }: Choosing<Value>) => (
  <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value as Value)}>
    {options.map(([option, text]) => (
      <option key={option} value={option}>
        {text}
      </option>
    ))}
  </select>
);

/** One of a few, all in view. */
export const Switch = <Value extends string>({ label, value, options, onChange }: Choosing<Value>) => (
  <div class="row" role="group" aria-label={label}>
    {options.map(([option, text]) => (
      <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
        {text}
      </button>
    ))}
  </div>
);

export function Pager({
  list: { page, totalPages },
  onPage,
}: {
  list: { page: number; totalPages: number };
  onPage: (page: number) => void;
}) {
  const { t } = useEnvironment();
  const lastPage = Math.max(totalPages, 1);
  // The last item of the last page may have gone.
  useEffect(() => (page > lastPage ? onPage(lastPage) : undefined), [page, lastPage]);
  if (lastPage === 1) return null;
  return (
    <div class="row spread">
      <button type="button" disabled={page === 1} onClick={() => onPage(page - 1)}>
        {t('Previous')}
      </button>
      <span class="muted small">{t('Page {page} of {totalPages}', { page, totalPages })}</span>
      <button type="button" disabled={page >= totalPages} onClick={() => onPage(page + 1)}>
        {t('Next')}
      </button>
    </div>
  );
}

/** Open for as long as it is drawn. The browser keeps the focus in it. */
export function Modal({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}) {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it gives the focus back, and removing it would not.
    return () => element?.close();
  }, []);

  /** Escape closes nothing around it, and does not throw away a text that has been written. */
  function hearEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    const texts = [...(dialog.current?.querySelectorAll('textarea') ?? [])];
    if (texts.some(({ value, defaultValue }) => value && value !== defaultValue)) event.preventDefault();
  }
  // The cancel of a file chooser bubbles.
  const hearCancel = ({ target }: Event) => target === dialog.current && onClose();

  return (
    <dialog class="modal" ref={dialog} aria-labelledby={id} onKeyDown={hearEscape} onCancel={hearCancel}>
      <div class="stack">
        <h2 id={id} dir="auto">
          {title}
        </h2>
        {children}
      </div>
    </dialog>
  );
}

interface FormProps {
  action: Action;
  submitLabel: string;
  /** Is given the text of each named field. */
  onSubmit: (fields: Record<string, string>, form: HTMLFormElement) => Promise<unknown>;
  onCancel?: () => void;
  children?: ComponentChildren;
}

/** What was typed stays when the server refuses it. */
export function Form({ action, submitLabel, onSubmit, onCancel, children }: FormProps) {
  const { t } = useEnvironment();
  function submit(event: Event): void {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    action.run(() => onSubmit(Object.fromEntries(new FormData(form)) as Record<string, string>, form));
  }
  return (
    <form class="stack" onSubmit={submit}>
      {children}
      <Failure error={action.error} />
      <div class="actions">
        {onCancel && (
          <button type="button" onClick={onCancel}>
            {t('Cancel')}
          </button>
        )}
        <button class="primary" aria-busy={action.isBusy}>
          {submitLabel}
        </button>
      </div>
    </form>
  );
}
