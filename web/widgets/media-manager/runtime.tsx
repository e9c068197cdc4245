import playerStyles from '../player/player.css';
import { defineWidget, type WidgetEvents } from '../widget.js';
import { Library, type LibrarySettings } from './library.js';
import styles from './media-manager.css';

export default defineWidget<LibrarySettings>({
  View: Library,
  styles: playerStyles + styles,
  defaults: { mode: 'select' },
  settingsSchema: {
    properties: {
      mode: { enum: ['select', 'manage', 'browse'] },
      contextId: { type: ['string', 'integer'] },
      multiSelect: { type: 'boolean' },
    },
  },
  methods: ({ services }) => ({
    onSelected: (listener: (entries: unknown[]) => void) =>
      services.pubSub.subscribe('callboard.media.selected', (payload) =>
        listener((payload as WidgetEvents['callboard.media.selected']).entries),
      ),
  }),
});
