export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
export type JsonObject = Record<string, Json>;

export const LIMITS = {
  automationsPerAccount: 200,
  stepsPerDefinition: 100,
  nesting: 5,
  roundsPerLoop: 1_000,
  stepsPerRun: 10_000,
  valueBytes: 2 ** 20,
  waitDays: 730,
  approvers: 100,
  /** How many runs may lead to one another. */
  depth: 5,
  keptDays: 30,
} as const;

export type Trigger =
  | { type: 'event'; events: string[]; if?: string }
  | { type: 'cron'; cron: string; timeZone: string }
  | { type: 'call'; required?: string[] };

interface Named {
  /** Unique in its definition. A run's place is this name, and expressions read its result by it. */
  name: string;
  if?: string;
}

export interface OperationStep extends Named {
  type: 'operation';
  operation: string;
  params?: JsonObject;
  query?: JsonObject;
  body?: JsonObject | string;
  continueOn?: string[];
}

export interface WaitStep extends Named {
  type: 'wait';
  for?: string;
  until?: string;
  timeZone?: string;
}

export interface EventWaitStep extends Named {
  type: 'waitForEvent';
  events: string[];
  entityId?: string;
  where?: string;
  timeout: string;
}

export interface ApprovalStep extends Named {
  type: 'approval';
  approvers: string[] | string;
  title: string;
  message: string;
  timeout: string;
}

export const URL_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export interface UrlStep extends Named {
  type: 'http';
  url: string;
  method?: (typeof URL_METHODS)[number];
  headers?: Record<string, string>;
  body?: Json;
  ifInDoubt?: 'repeat' | 'fail';
  continueOn?: string[];
}

export interface BranchStep extends Named {
  type: 'branch';
  cases: { if: string; steps: Step[] }[];
  otherwise?: Step[];
}

export interface ForEachStep extends Named {
  type: 'forEach';
  items: Json[] | string;
  steps: Step[];
}

export interface RepeatStep extends Named {
  type: 'repeat';
  atMost: number | string;
  until?: string;
  steps: Step[];
}

export interface StopStep extends Named {
  type: 'stop';
  error?: string;
}

export type LoopStep = ForEachStep | RepeatStep;
export type Step = OperationStep | WaitStep | EventWaitStep | ApprovalStep | UrlStep | BranchStep | LoopStep | StopStep;

export const STEP_TYPES = [
  'operation',
  'wait',
  'waitForEvent',
  'approval',
  'http',
  'branch',
  'forEach',
  'repeat',
  'stop',
] as const satisfies Step['type'][];

/** Stored, and read again by runs for years, so fields may only be added. */
export interface Definition {
  parameters?: JsonObject;
  trigger: Trigger;
  steps: Step[];
}

export const isLoop = (step: Step): step is LoopStep => step.type === 'forEach' || step.type === 'repeat';

export const isObject = (value: Json | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
