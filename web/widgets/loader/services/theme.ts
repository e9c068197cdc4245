import { sheetOf } from '../../../ui/stylesheet.js';
import type { ThemeChoice } from '../../../ui/theme.js';
import type { RuntimeNames } from '../options.js';
import { createStore } from '../store.js';

export function themeService(initial: ThemeChoice, restyle: () => void, signal: AbortSignal) {
  const chosen = createStore(initial, signal);
  const injected = new Set<RuntimeNames & { sheet: CSSStyleSheet }>();
  // A font must be declared by the document, and not in a shadow root.
  const font = Object.assign(document.createElement('link'), { rel: 'stylesheet' });

  function loadFont(theme: ThemeChoice): void {
    const url = typeof theme === 'object' && theme.typography?.webFontUrl;
    if (typeof url !== 'string') font.remove();
    else document.head.append(Object.assign(font, { href: url }));
  }
  loadFont(initial);
  chosen.onChanges(loadFont);
  signal.addEventListener('abort', () => font.remove());

  const theme = {
    getTheme: () => chosen.getData(),
    setTheme: (next: ThemeChoice) => chosen.setData(next),
    onThemeChanged: (listener: (theme: ThemeChoice) => void) => chosen.onChanges(listener),
    injectStyles(widgetName: string, runtimeName: string, rules: string[]) {
      const styles = { widgetName, runtimeName, sheet: sheetOf(rules.join('\n')) };
      injected.add(styles);
      restyle();
      return { remove: () => (injected.delete(styles), restyle()) };
    },
  };
  const sheetsFor = (widgetName: string, runtimeName: string) =>
    [...injected]
      .filter((it) => it.widgetName === widgetName && it.runtimeName === runtimeName)
      .map(({ sheet }) => sheet);
  return { theme, sheetsFor };
}
