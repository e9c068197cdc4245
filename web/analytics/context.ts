import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Embedding, State } from './embedding.js';

export interface Analytics extends State {
  embedding: Embedding;
  /** Differs whenever the colours do. */
  look: string;
}

export const AnalyticsContext = createContext<Analytics | undefined>(undefined);

export function useAnalytics(): Analytics {
  const analytics = useContext(AnalyticsContext);
  if (!analytics) throw new Error('A component is drawn outside an AnalyticsContext.');
  return analytics;
}
