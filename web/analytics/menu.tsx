import { useEnvironment } from '../ui/environment.js';
import { DEFAULT_MENU, type MenuItem } from './config.js';
import { useAnalytics } from './context.js';
import { readAddress } from './routes.js';

const leavesOf = (item: MenuItem): MenuItem[] => (item.children?.length ? item.children.flatMap(leavesOf) : [item]);

/** A list beside the view, or a select above it where the frame is narrow. */
export function Menu() {
  const [{ t }, { config, place, embedding }] = [useEnvironment(), useAnalytics()];
  const items = Array.isArray(config.menuConfig?.items) ? config.menuConfig.items : DEFAULT_MENU;
  const current = items.flatMap(leavesOf).find(({ link }) => {
    const route = link ? readAddress(link).route : undefined;
    return route?.view === place.route.view && route.id === place.route.id;
  });

  const listOf = (level: MenuItem[]) => (
    <ul>
      {level.map((item) => (
        <li key={item.id}>
          {item.children?.length ? (
            <>
              <span>{t(item.label)}</span>
              {listOf(item.children)}
            </>
          ) : (
            <button
              type="button"
              aria-current={item === current ? 'page' : undefined}
              onClick={() => embedding.navigate(item.link ?? '')}
            >
              {t(item.label)}
            </button>
          )}
        </li>
      ))}
    </ul>
  );
  const optionOf = ({ id, link, label }: MenuItem) => (
    <option key={id} value={link}>
      {t(label)}
    </option>
  );

  return (
    <nav class="menu" aria-label={t('Dashboards')}>
      {listOf(items)}
      <select
        aria-label={t('Dashboards')}
        value={current?.link ?? ''}
        onChange={(event) => embedding.navigate(event.currentTarget.value)}
      >
        {!current && <option value="">{t('Dashboards')}</option>}
        {items.map((item) =>
          item.children?.length ? (
            <optgroup key={item.id} label={t(item.label)}>
              {leavesOf(item).map(optionOf)}
            </optgroup>
          ) : (
            optionOf(item)
          ),
        )}
      </select>
    </nav>
  );
}
