import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { Empty } from '../../ui/states.js';

/** `path` is what follows the section's name in the address. */
export interface Routed {
  path: string[];
}

export const goTo = (path: string) => void (location.hash = `#/${path}`);

export function Page({
  title,
  back,
  actions,
  children,
}: {
  title: string;
  back?: [path: string, label: string];
  actions?: ComponentChildren;
  children: ComponentChildren;
}) {
  useEffect(() => void (document.title = `${title} · Callboard`), [title]);
  return (
    <>
      <div class="stack tight">
        {back && (
          <p class="small">
            <a href={`#/${back[0]}`}>← {back[1]}</a>
          </p>
        )}
        <div class="row spread">
          <h1>{title}</h1>
          {actions && <div class="row">{actions}</div>}
        </div>
      </div>
      {children}
    </>
  );
}

type Tab = [path: string, label: string, view: ComponentChildren];

/** A tab that is false is left out. With no choice, the first is shown. */
export function Tabs({
  section,
  chosen,
  tabs,
}: {
  section: string;
  chosen: string | undefined;
  tabs: (Tab | false)[];
}) {
  const shown = tabs.filter((tab) => tab !== false);
  const current = chosen ? shown.find(([path]) => path === chosen) : shown[0];
  return (
    <>
      <nav class="tabs" aria-label="Views">
        {shown.map((tab) => (
          <a key={tab[0]} href={`#/${section}/${tab[0]}`} aria-current={tab === current ? 'page' : undefined}>
            {tab[1]}
          </a>
        ))}
      </nav>
      {current?.[2] ?? <Empty>There is no such page, or your role does not include it.</Empty>}
    </>
  );
}

export function Figures({ figures }: { figures: Record<string, number | string> }) {
  return (
    <dl class="columns narrow">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name} class="card">
          <dt class="muted small">{name}</dt>
          <dd class="figure number">{value.toLocaleString()}</dd>
        </div>
      ))}
    </dl>
  );
}
