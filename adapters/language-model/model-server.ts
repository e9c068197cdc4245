import { FinalFault } from '../hosted-faults.js';

export interface ModelSettings {
  api: 'anthropic' | 'openai';
  model: string;
  url?: string;
  key?: string;
  vision: boolean;
  timeoutMs: number;
}

interface ModelRequest {
  instructions: string;
  input: string;
  images: readonly Buffer[];
  schema: Record<string, unknown>;
}

/** One vendor's protocol. It gives the text of an answer that the model finished. */
export type ModelServer = (request: ModelRequest, signal: AbortSignal) => Promise<string>;

export const SERVICE = "The language model's server";
/** Both SDKs would otherwise send a key from the environment to whichever server is set. */
export const NO_KEY = 'none';

export const refused = () => new FinalFault('refused', 'The language model refused to answer.');
export const cutOff = () => new FinalFault('garbled', "The language model's answer was cut off.");
export const notAnAnswer = () =>
  new FinalFault('garbled', `${SERVICE} sent something other than an answer. Check LANGUAGE_MODEL_URL.`);
