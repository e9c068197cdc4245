import type { Services } from '../protocol/action.js';
import { baseEntry, media } from './entry-actions.js';
import { uploadToken } from './upload-token.js';

export const MEDIA_SERVICES: Services = { media, baseEntry, uploadToken };
