import { defineWidget, publish, type ViewProps, type WidgetEvents } from '../widget.js';
import { NotificationList } from './notification-list.js';
import styles from './notifications.css';
import { Toasts } from './toasts.js';

/** A page that is mounted on the body has no place of its own, and shows toasts. Any other visual shows the list. */
function View(props: ViewProps<unknown>) {
  return props.stage.element.closest('.page.on-body') ? <Toasts {...props} /> : <NotificationList {...props} />;
}

export default defineWidget({
  View,
  styles,
  methods: (context) => ({
    show: (notification: WidgetEvents['callboard.notification']) =>
      publish(context, 'callboard.notification', notification),
  }),
});
