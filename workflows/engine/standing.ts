import { defineSearchAttributeKey } from '@temporalio/common';
import { defineQuery, setCurrentDetails, setHandler, upsertSearchAttributes, workflowInfo } from '@temporalio/workflow';
import { SEARCH_ATTRIBUTES } from '../../domain/engine/workflow-command.js';
import { STANDING_QUERY, type Standing } from './workflow.contract.js';

const stateAttribute = defineSearchAttributeKey(SEARCH_ATTRIBUTES.state, 'KEYWORD');
const standingQuery = defineQuery<Standing>(STANDING_QUERY);

/** Tells operators where the run stands: in its details, in its state attribute and by query. */
export function showStanding(state: string, details: string): void {
  setCurrentDetails(details);
  setHandler(standingQuery, () => ({ state, details }), {
    description: 'Where the run stands, and what it waits for.',
  });
  if (workflowInfo().typedSearchAttributes.get(stateAttribute) !== state) {
    upsertSearchAttributes([{ key: stateAttribute, value: state }]);
  }
}
