import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { apiClient, ApiError } from '../../api/client.js';
import { EnvironmentContext, translatorOf, useEnvironment } from '../ui/environment.js';
import { localeOf } from '../ui/language.js';
import { Empty, Failure, Loading } from '../ui/states.js';
import { AnalyticsContext, useAnalytics } from './context.js';
import { SERVER_URL, startEmbedding, type State } from './embedding.js';
import { applyLook, prefersDark } from './look.js';
import { Menu } from './menu.js';
import phrasebook from './phrasebook.json' with { type: 'json' };
import { View } from './view.js';

const PATIENCE_MS = 5000;
const NO_SESSION = { connection: { url: SERVER_URL }, api: apiClient({ url: SERVER_URL }) };

function Waiting() {
  const { t } = useEnvironment();
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, []);
  return isLate ? <Empty>{t('Still waiting for the page that embeds this.')}</Empty> : <Loading />;
}

function Refusal() {
  const [{ t }, { refusal, embedding }] = [useEnvironment(), useAnalytics()];
  const hasEnded = refusal instanceof ApiError && refusal.problem.status === 401;
  return (
    <main class="card stack refusal">
      <h1>{hasEnded ? t('The session is not valid.') : t('The analytics cannot be shown.')}</h1>
      <Failure error={refusal} onRetry={embedding.retry} />
      {hasEnded && (
        <div class="actions">
          <button type="button" class="primary" onClick={embedding.logOut}>
            {t('Sign in again')}
          </button>
        </div>
      )}
    </main>
  );
}

function App() {
  const { session, refusal, config, place } = useAnalytics();
  if (!session) return refusal ? <Refusal /> : <Waiting />;
  return (
    <div class="frame">
      {config.menuConfig?.showMenu !== false && <Menu />}
      <main class="kMain stack">
        <View key={JSON.stringify(place.route)} />
      </main>
    </div>
  );
}

const root = document.body.appendChild(document.createElement('div'));
let latest: State;

function draw(state = latest): void {
  latest = state;
  const language = typeof state.config.locale === 'string' ? state.config.locale : 'en';
  const look = applyLook({ ...state.config, locale: language }, state.session !== undefined);
  const words = { locale: localeOf(language).toString(), t: translatorOf(phrasebook, language) };
  render(
    <EnvironmentContext.Provider value={{ ...(state.session ?? NO_SESSION), ...words }}>
      <AnalyticsContext.Provider value={{ ...state, embedding, look }}>
        <App />
      </AnalyticsContext.Provider>
    </EnvironmentContext.Provider>,
    root,
  );
}

const embedding = startEmbedding(draw);
prefersDark.addEventListener('change', () => draw());
embedding.greet();

let toldHeight = 0;
new ResizeObserver(() => {
  const height = Math.ceil(document.body.getBoundingClientRect().height);
  if (height !== toldHeight) embedding.tell('updateLayout', { height: (toldHeight = height) });
}).observe(document.body);
