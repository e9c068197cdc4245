// Makes a runtime of a Preact component.
import { createContext, render, type ComponentChildren, type ComponentType } from 'preact';
import { useContext, useEffect, useErrorBoundary, useMemo, useRef } from 'preact/hooks';
import { apiClient, ApiError, type ApiClient } from '../../api/client.js';
import baseStyles from '../ui/base.css';
import { EnvironmentContext, translatorOf } from '../ui/environment.js';
import { localeOf } from '../ui/language.js';
import { Failure } from '../ui/states.js';
import type { RuntimeContext, RuntimeDefinition, RuntimeInstance, Stage } from './loader/definition.js';
import type { Settings } from './loader/options.js';
import phrasebook from './phrasebook.json' with { type: 'json' };

/** What our widgets publish, and listen for. */
export interface WidgetEvents {
  'callboard.notification': {
    message: string;
    title?: string;
    severity?: 'info' | 'success' | 'warning' | 'danger';
    kind?: 'toast' | 'alert' | 'overlay';
    duration?: number;
  };
  'callboard.session.expired': undefined;
  'callboard.media.selected': { entries: unknown[] };
  'callboard.media.uploaded': { entry: unknown };
  'callboard.player.seek': { entryId?: string | undefined; time: number };
  'callboard.player.event': { type: string; entryId: string; position: number };
  'callboard.inbox.unread': { messages: number; notifications: number };
  report_clicked: undefined;
  report_submitted: { reportType: number };
}

export const publish = <Id extends keyof WidgetEvents>(
  { services }: RuntimeContext,
  id: Id,
  payload: WidgetEvents[Id],
) => services.pubSub.emit({ id, version: '1.0', payload });

const RuntimeScope = createContext<RuntimeContext | undefined>(undefined);
export const useRuntime = () => useContext(RuntimeScope) as RuntimeContext;

export function usePublished<Id extends keyof WidgetEvents>(
  id: Id,
  listener: (payload: WidgetEvents[Id]) => void,
): void {
  const [{ services }, latest] = [useRuntime(), useRef(listener)];
  latest.current = listener;
  useEffect(() => services.pubSub.subscribe(id, (payload) => latest.current(payload as WidgetEvents[Id])), []);
}

/** Only a person's own access token, or the cookie of a page of ours, opens their inbox. */
export const isPerson = ({ ks, signedIn }: Settings) => signedIn === true || Boolean(ks?.includes('.'));

export interface ViewProps<Own> {
  settings: Settings & Own;
  stage: Stage;
}

interface Widget<Own> extends Omit<RuntimeDefinition, 'create'> {
  View: ComponentType<ViewProps<Own>>;
  methods?: (context: RuntimeContext) => RuntimeInstance['methods'];
}

export function defineWidget<Own>({ View, methods, styles = '', ...rest }: Widget<Own>): RuntimeDefinition {
  return {
    ...rest,
    styles: baseStyles + styles,
    create: (context) => ({
      methods: methods?.(context),
      mount(stage) {
        const unmounted = new AbortController();
        const draw = (settings: Settings) =>
          render(
            <Surroundings context={context} settings={settings} signal={unmounted.signal}>
              <View settings={settings as Settings & Own} stage={stage} />
            </Surroundings>,
            stage.element,
          );
        draw(stage.settings.getData());
        const stop = stage.settings.onChanges(draw);
        return () => {
          stop();
          render(null, stage.element);
          unmounted.abort();
        };
      },
    }),
  };
}

function Surroundings({
  context,
  settings,
  signal,
  children,
}: {
  context: RuntimeContext;
  settings: Settings;
  signal: AbortSignal;
  children: ComponentChildren;
}) {
  const { ks, partnerId, language } = settings;
  const session = useMemo(() => {
    const connection = { ...context.connectionFor({ ks, partnerId }), signal };
    const client = apiClient(connection);
    function onFailure(error: unknown): void {
      if (error instanceof ApiError && error.problem.status === 401)
        publish(context, 'callboard.session.expired', undefined);
    }
    const api: ApiClient = (route, input) =>
      client(route, input).catch((error: unknown) => {
        onFailure(error);
        throw error;
      });
    return { connection, api, onFailure };
  }, [ks, partnerId, settings.sessionVersion]);
  const environment = useMemo(
    () => ({ ...session, locale: localeOf(language).toString(), t: translatorOf(phrasebook, language) }),
    [session, language],
  );
  const [fault, retry] = useErrorBoundary((error) => console.error(error)) as [unknown, () => void];
  return (
    <RuntimeScope.Provider value={context}>
      <EnvironmentContext.Provider value={environment}>
        {fault ? <Failure error={new Error(environment.t('Something went wrong.'))} onRetry={retry} /> : children}
      </EnvironmentContext.Provider>
    </RuntimeScope.Provider>
  );
}
