import type { ComponentProps } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { Modal } from '../ui/controls.js';
import { useAnalytics } from './context.js';

/** The host hears of it, so that it can dim the rest of its page. */
export function Dialog(props: ComponentProps<typeof Modal>) {
  const { tell } = useAnalytics().embedding;
  useLayoutEffect(() => {
    tell('modalOpened');
    return () => tell('modalClosed');
  }, []);
  return <Modal {...props} />;
}
