import { render } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import baseStyles from '../ui/base.css';
import { Field, Form, Modal } from '../ui/controls.js';
import { EnvironmentContext, translatorOf, useEnvironment } from '../ui/environment.js';
import { useAction, useRequest } from '../ui/requests.js';
import { Loaded } from '../ui/states.js';
import { sheetOf } from '../ui/stylesheet.js';
import { applyTheme } from '../ui/theme.js';
import consoleStyles from './console.css';
import { ConsoleContext } from './context.js';
import { openWorkspace } from './parts/widget.js';
import { connection, signedInClient, type Me } from './session.js';
import { Shell } from './shell.js';

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = () => (prefersDark.matches ? 'dark' : 'light');

function Console() {
  const [demand, setDemand] = useState<{ settle: (isProved: boolean) => void }>();
  const environment = useMemo(() => {
    const prove = () => new Promise<boolean>((settle) => setDemand({ settle })).finally(() => setDemand(undefined));
    return {
      api: signedInClient(prove),
      connection,
      locale: navigator.language,
      t: translatorOf({ languages: [], phrases: {} }, 'en'),
    };
  }, []);
  return (
    <EnvironmentContext.Provider value={environment}>
      <WhoIsThere />
      {demand && <SecondFactor onDone={demand.settle} />}
    </EnvironmentContext.Provider>
  );
}

function WhoIsThere() {
  return <Loaded request={useRequest((api) => api('GET /auth/me', {}), [])}>{(me) => <SignedIn me={me} />}</Loaded>;
}

function SignedIn({ me }: { me: Me }) {
  const [theme, setTheme] = useState<'light' | 'dark'>(systemTheme);
  const workspace = useMemo(() => openWorkspace(me, theme), []);
  useEffect(() => prefersDark.addEventListener('change', () => setTheme(systemTheme())), []);
  useEffect(() => void workspace.then((it) => it.getService('unisphere.service.theme')?.setTheme(theme)), [theme]);
  return (
    <ConsoleContext.Provider value={{ me, theme, workspace }}>
      <Shell />
    </ConsoleContext.Provider>
  );
}

function SecondFactor({ onDone }: { onDone: (isProved: boolean) => void }) {
  const { api } = useEnvironment();
  const prove = ({ code = '' }: Record<string, string>) =>
    api('POST /auth/2fa/step-up', { body: { code } }).then(() => onDone(true));
  return (
    <Modal title="Confirm that it is you" onClose={() => onDone(false)}>
      <Form action={useAction()} submitLabel="Confirm" onSubmit={prove} onCancel={() => onDone(false)}>
        <Field label="Code from your authenticator">
          <input name="code" autocomplete="one-time-code" required />
        </Field>
      </Form>
    </Modal>
  );
}

const paint = () => applyTheme(document.documentElement, systemTheme());
prefersDark.addEventListener('change', paint);
paint();
document.adoptedStyleSheets = [sheetOf(baseStyles + consoleStyles)];
render(<Console />, document.body.appendChild(document.createElement('div')));
