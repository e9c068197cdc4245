import type { Services } from '../protocol/action.js';
import { appRegistry } from './app-registry.js';

export const MESSAGING_SERVICES: Services = { 'app-registry': appRegistry };
