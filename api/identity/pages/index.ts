import { Router } from 'express';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';
import { refuseOtherMethods } from '../../http/router.js';
import { assets } from './assets.js';
import { codePage, loginPage, tokenPage } from './magic-link-pages.js';
import { forgotPasswordPage, passwordLoginPage, registerPage, resetPasswordPage } from './password-pages.js';
import { secondFactorPage } from './second-factor-page.js';
import { servePage } from './serve-page.js';
import { logoutPage, signedInPage } from './session-pages.js';
import { resendVerificationPage, verifyEmailPage } from './verification-pages.js';

const PAGES = [
  loginPage,
  codePage,
  tokenPage,
  passwordLoginPage,
  registerPage,
  forgotPasswordPage,
  resetPasswordPage,
  secondFactorPage,
  verifyEmailPage,
  resendVerificationPage,
  signedInPage,
  logoutPage,
];

/** The pages hold no rules of their own. Each form runs an operation of the API. */
export function signInPages(runner: OperationRunner, dependencies: ApiDependencies): Router {
  const router = Router().use(assets());
  for (const page of PAGES) {
    const serve = servePage(page, runner, dependencies);
    router
      .route(page.path)
      .get(serve)
      .post(serve)
      .all(refuseOtherMethods(runner.gate, ['GET', 'POST']));
  }
  return router;
}
