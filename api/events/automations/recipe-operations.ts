import { z } from 'zod';
import { createAutomation } from '../../../db/events/automations/automations.js';
import { notFound } from '../../../domain/engine/problem.js';
import type { JsonObject } from '../../../domain/events/automations/definition.js';
import { requirePermitted } from '../../http/authorisation.js';
import { name, requestBody, resource } from '../../http/fields.js';
import { listed, listOf, listQuery, pageOf } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import { parseInput } from '../../http/validation.js';
import { createEmailTemplate } from '../../messaging/email-templates.js';
import { usableTemplate } from '../../messaging/prepare-send.js';
import { firstTimeOf, FOR_AUTHORS, versionBy } from './authorship.js';
import { automation, presentAutomation, type Reading } from './automation-resource.js';
import { anyFields, EXAMPLE_DEFINITION } from './definition-schema.js';
import { chaseSlides } from './recipes/chase-slides.js';
import { inviteAndRemind } from './recipes/invite-and-remind.js';
import type { Recipe } from './recipes/recipe.js';
import { reviewAndPublish } from './recipes/review-and-publish.js';

const RECIPES = new Map([
  ['review-and-publish', reviewAndPublish],
  ['invite-and-remind', inviteAndRemind],
  ['chase-slides', chaseSlides],
]);

const recipe = resource(
  'AutomationRecipe',
  {
    id: z.string(),
    title: z.string(),
    description: z.string(),
    parameters: anyFields.describe('A JSON Schema.'),
    definition: anyFields,
  },
  {
    id: 'review-and-publish',
    title: reviewAndPublish.title,
    description: reviewAndPublish.description,
    parameters: { type: 'object' },
    definition: EXAMPLE_DEFINITION,
  },
);

const present = ([id, { parameters, definition, ...words }]: [string, Recipe]) => ({
  ...words,
  id,
  parameters: { ...z.toJSONSchema(parameters, { io: 'input' }) },
  definition: { ...definition },
});

export const listAutomationRecipes = operation({
  method: 'GET',
  path: '/automation-recipes',
  permission: 'automations:read',
  summary: 'List the automations that ship with Callboard',
  query: listQuery({ sortable: { id: true } }, 'id', {}),
  output: listOf(recipe),
  handle: async (call) =>
    listed(
      call,
      pageOf([...RECIPES], call.query, ([id]) => id),
      present,
    ),
});

export const createAutomationFromRecipe = operation({
  ...FOR_AUTHORS,
  method: 'POST',
  path: '/automations/from-recipe',
  summary: 'Create an automation from a recipe',
  description: 'It is then an automation like any other. The mail templates that you do not name are made for you.',
  body: requestBody(
    {
      recipe: z.enum([...RECIPES.keys()]),
      name: name.optional().describe("The recipe's title by default."),
      enabled: z.boolean().default(true),
      parameters: anyFields.default({}),
    },
    { recipe: 'chase-slides', parameters: { every: '1w' } },
  ),
  status: 201,
  output: automation,
  location: ({ id }) => `/automations/${id}`,
  refusals: [409, 410],
  async handle(call) {
    const { enabled } = call.body;
    const chosen = RECIPES.get(call.body.recipe) ?? notFound('recipe');
    const given = parseInput(z.object({ parameters: chosen.parameters }), call.body, 'body');
    const parameters = await withTemplates(call, chosen, (given as { parameters: JsonObject }).parameters);
    const definition = { parameters, ...chosen.definition };
    const version = versionBy(call, definition);
    await chosen.requireNamed?.(call.scope, parameters);
    const labels = { name: call.body.name ?? chosen.title, description: chosen.description, enabled };
    const fields = { ...labels, nextRunAt: firstTimeOf(definition, enabled) };
    return presentAutomation(call, await createAutomation(call.scope, fields, version));
  },
});

async function withTemplates(call: Reading, { templates }: Recipe, given: JsonObject): Promise<JsonObject> {
  const parameters = { ...given };
  for (const [parameter, body] of Object.entries(templates)) {
    const named = given[parameter];
    if (typeof named === 'string') await usableTemplate(call.scope, named);
    else {
      requirePermitted(call.caller, createEmailTemplate, undefined);
      parameters[parameter] = (
        await createEmailTemplate.handle({ ...call, params: undefined, query: undefined, body })
      ).id;
    }
  }
  return parameters;
}
