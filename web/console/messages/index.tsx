import { useConsole } from '../context.js';
import { Page, Tabs, type Routed } from '../parts/page.js';
import { Imports } from './imports.js';
import { Progress } from './progress.js';
import { Sent } from './sent.js';
import { TemplateEditor } from './template-editor.js';
import { Templates } from './templates.js';

export function Messages({ path: [tab, id] }: Routed) {
  const { may } = useConsole();
  if (tab === 'sent' && id) return <Progress key={id} id={id} />;
  if (tab === 'templates' && id) return <TemplateEditor key={id} id={id === 'new' ? undefined : id} />;
  return (
    <Page title="Messages">
      <Tabs
        section="messages"
        chosen={tab}
        tabs={[
          may('messages:read') && ['sent', 'Sent', <Sent />],
          may('templates:read') && ['templates', 'Templates', <Templates />],
          may('imports:read') && ['imports', 'Imports', <Imports />],
        ]}
      />
    </Page>
  );
}
