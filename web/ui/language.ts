const RIGHT_TO_LEFT = new Set(['ar', 'ckb', 'dv', 'fa', 'he', 'iw', 'ps', 'sd', 'ug', 'ur', 'yi']);

/** A tag that `Intl` takes, from one such as `pt_br`. English stands in for what is no tag. */
export function localeOf(language = 'en'): Intl.Locale {
  try {
    return new Intl.Locale(language.replaceAll('_', '-'));
  } catch {
    return new Intl.Locale('en');
  }
}

export function applyLanguage(element: HTMLElement, language: string | undefined): void {
  const locale = localeOf(language);
  element.lang = locale.toString();
  element.dir = RIGHT_TO_LEFT.has(locale.language) ? 'rtl' : 'ltr';
}
