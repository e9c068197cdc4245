// The conversation with the host page, and the state that it leads to.
import { cascade } from '../ui/cascade.js';
import { DEFAULT_MENU, type Config } from './config.js';
import { filtered, navigated, START, wentBack, type Place } from './navigation.js';
import { openSession, type Session } from './session.js';
import { defaultViewsConfig } from './views-config.js';

export interface State {
  config: Config;
  place: Place;
  /** Present once the server has accepted the host's origin and session. */
  session?: Session;
  refusal?: unknown;
}

export type Embedding = ReturnType<typeof startEmbedding>;

const LOG_LEVELS = ['off', 'error', 'warn', 'info', 'debug', 'trace'];
const recordOf = (value: unknown) => (typeof value === 'object' && value ? value : {}) as Record<string, unknown>;
const textOf = (value: unknown) => (typeof value === 'string' ? value : undefined);

/** In a `srcdoc` frame the page has no address of its own, but its script has. */
export const SERVER_URL = (
  location.protocol === 'about:' ? import.meta.url : location.origin + location.pathname
).replace(/\/analytics(\/[^/]*)?$/, '');
const OWN_ORIGIN = new URL(SERVER_URL).origin;

export function startEmbedding(onChange: (state: State) => void) {
  const isFramed = window.parent !== window;
  let state: State = { config: {}, place: START };
  let hostOrigin: string | undefined;
  let logLevel = 'warn';
  let hasCompleted = false;
  let turn = Promise.resolve();

  function change(changes: Partial<State>): void {
    state = { ...state, ...changes };
    onChange(state);
  }
  const configure = (config: Config) => change({ config: cascade(state.config, config) });

  function log(level: 'error' | 'warn' | 'info' | 'debug', message: string): void {
    if (LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(logLevel)) console[level](`[analytics] ${message}`);
  }

  /** A page that is opened from a file has no origin to name. */
  function tell(messageType: string, payload?: unknown): void {
    log('debug', `Sent ${messageType}`);
    if (isFramed) parent.postMessage({ messageType, payload }, hostOrigin && hostOrigin !== 'null' ? hostOrigin : '*');
  }

  function refuse(refusal: unknown): void {
    log('error', refusal instanceof Error ? refusal.message : String(refusal));
    change({ session: undefined, refusal });
  }

  async function connect(): Promise<void> {
    try {
      const origin = hostOrigin === OWN_ORIGIN ? undefined : hostOrigin;
      const session: Session = await openSession(SERVER_URL, state.config, origin, (error) => {
        if (state.session === session) refuse(error);
      });
      change({ session, refusal: undefined });
    } catch (error) {
      return refuse(error);
    }
    log('info', 'The session is accepted.');
    if (!hasCompleted) tell('analyticsInitComplete');
    hasCompleted = true;
  }

  function navigate(url: string, queryParams?: object, prevRoute?: string): void {
    change({ place: navigated(state.place, url, queryParams, prevRoute) });
  }
  const filter = (parameters: object) => change({ place: filtered(state.place, parameters) });

  const handlers: Record<string, (payload: unknown) => unknown> = {
    init(payload) {
      hasCompleted = false;
      change({ config: recordOf(payload), session: undefined, refusal: undefined });
      return connect();
    },
    updateConfig(payload) {
      const changes = recordOf(payload);
      configure(changes);
      return 'ks' in changes || 'pid' in changes ? connect() : undefined;
    },
    navigate(payload) {
      const { url, queryParams, prevRoute } = recordOf(payload);
      if (typeof url === 'string') navigate(url, recordOf(queryParams), textOf(prevRoute));
      else log('warn', 'navigate needs a url.');
    },
    updateFilters: (payload) => filter(recordOf(recordOf(payload).queryParams)),
    setLanguage: (payload) => configure({ locale: textOf(payload) }),
    updateMultiAccount: (payload) => configure({ multiAccount: Boolean(recordOf(payload).multiAccount) }),
    toggleContrastTheme: () => configure({ contrastTheme: !state.config.contrastTheme }),
    setLogsLevel: (payload) => (logLevel = LOG_LEVELS.find((it) => it === recordOf(payload).level) ?? logLevel),
  };

  /** In order, so that a `navigate` waits for the session that was sent before it. */
  function inTurn(work: () => unknown): void {
    turn = turn.then(work).then(
      () => undefined,
      (error: unknown) => log('error', String(error)),
    );
  }

  addEventListener('message', ({ source, origin, data }) => {
    const { messageType: type, payload } = recordOf(data);
    if (!isFramed || source !== parent || typeof type !== 'string' || !Object.hasOwn(handlers, type)) return;
    if (type === 'init') hostOrigin ??= origin;
    if (origin !== hostOrigin) return log('warn', `${type} came before init.`);
    log('debug', `Received ${type}`);
    inTurn(() => handlers[type]?.(payload));
  });

  return {
    tell,
    navigate,
    filter,
    greet(): void {
      change({});
      if (isFramed)
        return tell('analyticsInit', {
          menuConfig: { showMenu: true, items: DEFAULT_MENU },
          viewsConfig: defaultViewsConfig(),
        });
      configure({ locale: navigator.language });
      inTurn(connect);
    },
    retry: () => inTurn(connect),
    /** Where a link leads is up to the host. */
    drillDown(url: string): void {
      if (isFramed) tell('navigateTo', url);
      else navigate(url);
      tell('scrollTo', '0');
    },
    goBack(): void {
      change({ place: wentBack(state.place) });
      tell('navigateBack');
    },
    logOut: () =>
      isFramed
        ? tell('logout')
        : location.assign(`${SERVER_URL}/login?returnTo=${encodeURIComponent(location.pathname)}`),
  };
}
