import { MAX_SLIDES_BYTES, SLIDES_TYPES, slidesTypeOf } from '../../adapters/schedules/slides-type.js';
import { replaceSlides } from '../../db/conference/talks.js';
import { slugOf } from '../../domain/conference/programme.js';
import { requireStateFor } from '../../domain/conference/talk.js';
import { notFound } from '../../domain/engine/problem.js';
import { idParams, uploadedFile } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation } from '../http/operation.js';
import { FOR_SPEAKERS, FOR_SPEAKERS_AND_REVIEWERS, lockOwnTalk, requireSpeakerOrOrganizer, seeTalk } from './access.js';
import { presentTalk, talk } from './talk-resource.js';

export const uploadSlides = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks/{id}/upload-slides',
  summary: "Upload a talk's slides",
  description: 'A PDF, PPTX, KEY or ODP, which is told by its content. It replaces earlier slides.',
  params: idParams,
  body: uploadedFile,
  maxUploadBytes: MAX_SLIDES_BYTES,
  formFile: 'file',
  output: talk,
  refusals: [409],
  async beforeUpload(call) {
    const seen = await seeTalk(call, call.params.id);
    requireSpeakerOrOrganizer(call, seen.sight);
    requireStateFor('given slides', seen.talk.state);
  },
  async handle(call) {
    const type = await slidesTypeOf(await call.dependencies.files.open(call.body.key));
    const locked = await lockOwnTalk(call, call.params.id);
    requireStateFor('given slides', locked.talk.state);
    await replaceSlides(call.scope, locked.talk, { ...call.body, ...type });
    return presentTalk(call, locked.talk.id);
  },
});

export const downloadSlides = operation({
  ...FOR_SPEAKERS_AND_REVIEWERS,
  method: 'GET',
  path: '/talks/{id}/slides',
  summary: "Download a talk's slides",
  params: idParams,
  output: fileAnswer(...Object.values(SLIDES_TYPES)),
  async handle(call) {
    const {
      talk: { slides, title },
      sight,
    } = await seeTalk(call, call.params.id);
    if (!slides || !sight.seesSpeakers) notFound('file of slides');
    const filename = `${slugOf(title, '-').slice(0, 80) || 'slides'}.${slides.extension}`;
    return {
      content: await call.dependencies.files.open(slides.key),
      contentType: slides.contentType,
      version: slides.sha256,
      filename,
    };
  },
});

export const deleteSlides = operation({
  ...FOR_SPEAKERS,
  method: 'DELETE',
  path: '/talks/{id}/slides',
  summary: "Delete a talk's slides",
  params: idParams,
  handle: async (call) => replaceSlides(call.scope, (await lockOwnTalk(call, call.params.id)).talk, null),
});
