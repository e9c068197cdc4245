import { useState } from 'preact/hooks';
import { Select } from '../../ui/controls.js';
import { remembered } from '../../ui/remembered.js';
import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { Page, Tabs, type Routed } from '../parts/page.js';
import { Widget } from '../parts/widget.js';
import { Decisions } from './decisions.js';
import { OwnTalks } from './own-talks.js';
import { Planning } from './planning.js';
import { Review } from './review.js';
import { NewConference, Settings } from './settings.js';

const lastChoice = remembered('sessionStorage', 'callboard.conference');

export function Conference({ path: [tab] }: Routed) {
  const { may } = useConsole();
  const [chosenId, setChosen] = useState(() => lastChoice.get());
  const choose = (id: string) => (lastChoice.set(id), setChosen(id));
  const all = useRequest((api) => api('GET /conferences', { query: { pageSize: 200 } }), []);
  const items = all.data?.items ?? [];
  const conference = items.find(({ id }) => id === chosenId) ?? items.find(({ isActive }) => isActive) ?? items[0];
  const organizes = may('conferences:write', conference?.id);
  const actions = (
    <>
      {conference && items.length > 1 && (
        <Select
          label="Conference"
          value={conference.id}
          onChange={choose}
          options={items.map(({ id, name }) => [id, name])}
        />
      )}
      {may('conferences:write') && <NewConference onCreated={(id) => (choose(id), all.reload())} />}
    </>
  );
  return (
    <Page title={conference?.name ?? 'Conference'} actions={actions}>
      <Loaded request={all} empty="There is no conference yet.">
        {() =>
          conference && (
            <Tabs
              key={conference.id}
              section="conference"
              chosen={tab}
              tabs={[
                ['mine', 'Your talks', <OwnTalks conference={conference} />],
                (organizes || may('talks:review', conference.id)) && [
                  'review',
                  'Review',
                  <Review conference={conference} />,
                ],
                organizes && ['decide', 'Decide', <Decisions conference={conference} />],
                organizes && ['plan', 'Plan', <Planning conference={conference} />],
                ['schedule', 'Schedule', <Widget name="schedule" settings={{ conferenceId: conference.id }} />],
                organizes && ['settings', 'Settings', <Settings conference={conference} onSaved={all.reload} />],
              ]}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
