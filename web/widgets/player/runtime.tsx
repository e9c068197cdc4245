import { useState } from 'preact/hooks';
import { useEnvironment } from '../../ui/environment.js';
import { Empty } from '../../ui/states.js';
import { defineWidget, publish, usePublished, type ViewProps, type WidgetEvents } from '../widget.js';
import styles from './player.css';
import { Player, type PlayerSettings } from './player.js';

type Own = PlayerSettings & { entryId?: string; startTime?: number };

function View({ settings }: ViewProps<Own>) {
  const { t } = useEnvironment();
  const [sought, seek] = useState<WidgetEvents['callboard.player.seek'] & { insteadOf: string | undefined }>();
  const jump = sought?.insteadOf === settings.entryId ? sought : undefined;
  const entryId = jump?.entryId ?? settings.entryId;
  usePublished('callboard.player.seek', (wanted) => {
    const mayShow = !settings.entryId || (wanted.entryId ?? entryId) === entryId;
    if (mayShow) seek({ time: wanted.time, entryId: wanted.entryId ?? entryId, insteadOf: settings.entryId });
  });
  if (!entryId) return <Empty>{t('Nothing is playing.')}</Empty>;
  return <Player key={entryId} entryId={entryId} settings={settings} jump={jump} startTime={settings.startTime} />;
}

export default defineWidget<Own>({
  View,
  styles,
  settingsSchema: {
    properties: {
      entryId: { type: 'string' },
      startTime: { type: 'number', minimum: 0 },
      moderation: { type: ['object', 'boolean'] },
    },
  },
  methods: (context) => ({
    seekTo: (time: number, entryId?: string) => publish(context, 'callboard.player.seek', { time, entryId }),
  }),
});
