import baseStyles from '../ui/base.css';
import { applyLanguage } from '../ui/language.js';
import { applyTheme, type Theme } from '../ui/theme.js';
import ownStyles from './analytics.css';
import type { Config } from './config.js';

export const prefersDark = matchMedia('(prefers-color-scheme: dark)');

const contrasting = (ink: string, paper: string, main: string): Theme['palette'] => ({
  primary: { main, dark: main, contrastText: paper },
  surfaces: { background: paper, paper, elevated: paper },
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((tone) => [`tone${tone}`, ink])),
});
const CONTRAST = {
  light: contrasting('#000000', '#ffffff', '#0018a8'),
  dark: contrasting('#ffffff', '#000000', '#ffe45e'),
};

const addStyle = (textContent: string) =>
  document.head.appendChild(Object.assign(document.createElement('style'), { textContent }));
addStyle(baseStyles + ownStyles);
const hostStyle = addStyle('');

/** A host's own style counts only once it is known to be allowed. Gives a text that differs whenever the look does. */
export function applyLook({ theme, contrastTheme, locale, customStyle }: Config, isTrusted: boolean): string {
  const mode = theme === 'dark' || theme === 'light' ? theme : prefersDark.matches ? 'dark' : 'light';
  const { baseClassName = '', css = '' } = (isTrusted && customStyle) || {};
  applyTheme(document.documentElement, { mode, palette: contrastTheme ? CONTRAST[mode] : undefined });
  applyLanguage(document.documentElement, locale);
  document.body.className = `${contrastTheme ? 'contrast' : ''} ${baseClassName}`.trim();
  if (hostStyle.textContent !== css) hostStyle.textContent = css;
  return [mode, document.body.className, css].join();
}
