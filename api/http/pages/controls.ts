import { isAllowedTarget } from '../../../domain/identity/return-to.js';
import { html, type Content, type Html } from './html.js';
import { urlOf, type FormVisit, type PageVisit, type Path } from './page.js';

interface Field {
  /** Also the name of the operation's field, by which a fault finds its input. */
  name: string;
  label: string;
  autocomplete: string;
  type?: 'email' | 'password';
  hint?: string;
  optional?: boolean;
  /** Whether it is needed depends on the rest of the form, so the browser does not insist on it. */
  canBeEmpty?: boolean;
  numeric?: boolean;
  focus?: boolean;
}

export function field(visit: FormVisit, declared: Field) {
  const { name, label, autocomplete, type, hint, optional, canBeEmpty, numeric, focus } = declared;
  const fault = visit.problem?.details.errors?.find((error) => error.field === name)?.message;
  const describedBy = [hint && `${name}-hint`, fault && `${name}-fault`].filter(Boolean).join(' ');
  const isSecret = type === 'password' || autocomplete === 'one-time-code';
  const attributes = [
    // Browsers refuse addresses beyond ASCII in an input of type email.
    type === 'email' ? html` inputmode="email"` : type && html` type="${type}"`,
    numeric && html` inputmode="numeric"`,
    (isSecret || type === 'email') && html` autocapitalize="none" spellcheck="false"`,
    !isSecret && html` value="${visit.form[name]}"`,
    !optional && !canBeEmpty && html` required`,
    focus && !visit.problem && html` autofocus`,
    fault && html` aria-invalid="true"`,
    describedBy && html` aria-describedby="${describedBy}"`,
  ];
  return html`<div>
    <label for="${name}">${label}${optional && ' (optional)'}</label>
    ${hint && html`<p class="hint" id="${name}-hint">${hint}</p>`}
    ${fault && html`<p class="fault" id="${name}-fault">${fault}</p>`}
    <input id="${name}" name="${name}" autocomplete="${autocomplete}" ${attributes} />
  </div>`;
}

export function emailField(visit: PageVisit): Html {
  return field(visit, { name: 'email', label: 'Email address', type: 'email', autocomplete: 'username', focus: true });
}

export function hidden(name: string, value: string | undefined): Html {
  return html`<input type="hidden" name="${name}" value="${value}" />`;
}

export function button(label: string): Html {
  return html`<button>${label}</button>`;
}

export function secondaryButton(label: string): Html {
  return html`<button class="secondary">${label}</button>`;
}

export function form(visit: FormVisit, action: Path, controls: Content[]): Html {
  return html`<form method="post" action="${urlOf(visit, action)}">${controls}</form>`;
}

/** No operation has checked this returnTo, so it may only name a page of our own. */
export function wayOn(visit: PageVisit, label: string): Html {
  const { returnTo = '', dependencies } = visit;
  const isOwn = isAllowedTarget(returnTo, { returnToAllowList: [] }, dependencies.settings.publicUrl);
  const address = isOwn ? returnTo : urlOf({ ...visit, returnTo: undefined }, '/signed-in');
  return html`<nav aria-label="Other options"><a href="${address}">${label}</a></nav>`;
}

export function otherWays(visit: Pick<PageVisit, 'account' | 'returnTo'>, labels: Partial<Record<Path, string>>): Html {
  const links = Object.entries(labels).map(
    ([path, label]) => html`<a href="${urlOf(visit, path as Path)}">${label}</a>`,
  );
  return links.length === 0 ? html`` : html`<nav aria-label="Other options">${links}</nav>`;
}
