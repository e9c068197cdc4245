import { useConsole } from './context.js';
import { Unverified } from './overview.js';
import { Page, Tabs, type Routed } from './parts/page.js';
import { Widget } from './parts/widget.js';

export function Inbox({ path: [tab] }: Routed) {
  const { me, may } = useConsole();
  if (!me.isEmailVerified)
    return (
      <Page title="Inbox">
        <Unverified />
      </Page>
    );
  return (
    <Page title="Inbox">
      <Tabs
        section="inbox"
        chosen={tab}
        tabs={[
          ['messages', 'Messages', <Widget name="inbox" settings={may('users:read') ? { writeTo: 'anyone' } : {}} />],
          ['notifications', 'Notifications', <Widget name="notifications" />],
        ]}
      />
    </Page>
  );
}

export function Media({ path: [tab] }: Routed) {
  const { me, may } = useConsole();
  if (!me.isEmailVerified)
    return (
      <Page title="Media">
        <Unverified />
      </Page>
    );
  const manageOwnerId = may('media:write') ? undefined : me.id;
  const upload = may('media:write') || may('media:upload');
  const preview = may('media:read') || may('moderation:read');
  return (
    <Page title="Media">
      <Tabs
        section="media"
        chosen={tab}
        tabs={[
          [
            'library',
            'Library',
            <Widget
              name="media"
              settings={{ mode: upload ? 'manage' : 'browse', upload, manageOwnerId, play: true, preview }}
            />,
          ],
          ['search', 'Search captions', <Widget name="search" />],
        ]}
      />
    </Page>
  );
}
