// What surrounds a visual: its shadow root, and the bar of a dialog or a popup.
import { applyLanguage, localeOf } from '../../ui/language.js';
import { sheetOf } from '../../ui/stylesheet.js';
import { applyTheme } from '../../ui/theme.js';
import type { Settings, Target, VisualType } from './options.js';
import frameStyles from './frame.css';

const CLOSE: Partial<Record<string, string>> = {
  ar: 'إغلاق',
  de: 'Schließen',
  es: 'Cerrar',
  fr: 'Fermer',
  he: 'סגירה',
};

export function elementAt(target: Target): Element {
  if (target instanceof Element) return target;
  if (typeof target !== 'string' && target.target === 'body') return document.body;
  const name = typeof target === 'string' ? target : target.elementId;
  let found: Element | null = document.getElementById(name);
  try {
    found ??= document.querySelector(name);
  } catch {
    // An id need not be a valid selector.
  }
  if (!found) throw new Error(`The page has no element "${name}" to mount a visual in.`);
  return found;
}

function make<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, ...children: Node[]) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

export type Frame = ReturnType<typeof createFrame>;

export function createFrame(type: VisualType, parent: Element, zIndex: number, onClose: () => void) {
  const isOnBody = parent === document.body;
  const closes = type === 'dialog' || type === 'popup';
  const [content, title, closeButton] = [make('div', 'content'), make('span', ''), make('button', '', new Text('×'))];
  const frame = make(type === 'dialog' ? 'dialog' : 'div', `frame ${type}${isOnBody ? ' on-body' : ''}`);
  frame.append(...(closes ? [make('div', 'bar', title, closeButton)] : []), content);
  frame.style.setProperty('--z-index', String(zIndex));
  if (closes) frame.role = 'dialog';
  closeButton.addEventListener('click', onClose);
  frame.addEventListener('close', () => frame instanceof HTMLDialogElement && !frame.open && onClose());
  if (type === 'popup')
    frame.addEventListener('keydown', (event) => (event as KeyboardEvent).key === 'Escape' && onClose());

  const host = document.createElement('callboard-visual');
  host.toggleAttribute('data-fills', !isOnBody && (type === 'page' || type === 'table'));
  const root = host.attachShadow({ mode: 'open' });
  const ownSheet = sheetOf(frameStyles);
  root.append(frame);
  parent.append(host);

  return {
    host,
    content,
    show(settings: Settings, name: string, sheets: CSSStyleSheet[]): void {
      root.adoptedStyleSheets = [ownSheet, ...sheets];
      applyTheme(frame, settings.theme);
      applyLanguage(frame, settings.language);
      if (!closes) return;
      title.textContent = settings.title ?? '';
      frame.ariaLabel = settings.title ?? name;
      closeButton.ariaLabel = CLOSE[localeOf(settings.language).language] ?? 'Close';
      const open = settings.open !== false;
      if (!(frame instanceof HTMLDialogElement)) frame.hidden = !open;
      else if (!open) frame.close();
      else if (!frame.open && frame.isConnected) frame.showModal();
    },
    fail(message: string): void {
      content.replaceChildren(Object.assign(make('p', 'failure', new Text(message)), { role: 'alert' }));
    },
  };
}
