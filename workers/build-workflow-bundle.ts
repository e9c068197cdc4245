// Run by the build. Workers then start in a second, without webpack.
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { WORKFLOW_BUNDLE } from '../runtime/package-paths.js';

const { code } = await bundleWorkflowCode({
  workflowsPath: fileURLToPath(new URL('../workflows/index.js', import.meta.url)),
  workflowInterceptorModules: [fileURLToPath(new URL('../workflows/engine/trace-interceptors.js', import.meta.url))],
  logger: new DefaultLogger('ERROR'),
});
await writeFile(WORKFLOW_BUNDLE, code);
