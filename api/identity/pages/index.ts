import { Router } from 'express';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';

export function signInPages(_runner: OperationRunner, _dependencies: ApiDependencies): Router {
  return Router();
}
