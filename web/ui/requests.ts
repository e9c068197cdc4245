import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, type ApiClient } from '../../api/client.js';
import { useEnvironment } from './environment.js';

export interface Request<Data> {
  /** Stays while the same thing is asked for again. */
  data: Data | undefined;
  error: unknown;
  reload: () => void;
}

const RETRY_MS = 5000;

const mayPass = (error: unknown) => !(error instanceof ApiError) || error.problem.status >= 429;

/**
 * Asks again whenever `inputs` or the session change, and after `pollMs`, which may depend on the answer. A poll goes on
 * through an outage.
 */
export function useRequest<Data>(
  ask: (api: ApiClient) => Promise<Data>,
  inputs: unknown[],
  pollMs?: (data: Data) => number | false,
): Request<Data> {
  const { api } = useEnvironment();
  const [round, setRound] = useState(0);
  const [outcome, setOutcome] = useState<{ key: string; data?: Data; error?: unknown }>();
  const key = JSON.stringify(inputs);
  const reload = () => setRound((count) => count + 1);

  useEffect(() => {
    let isWanted = true;
    let timer: number | undefined;
    ask(api).then(
      (data) => {
        if (!isWanted) return;
        setOutcome({ key, data });
        const pause = pollMs?.(data);
        if (pause) timer = window.setTimeout(reload, pause);
      },
      (error: unknown) => {
        if (!isWanted) return;
        const data = outcome?.key === key ? outcome.data : undefined;
        setOutcome({ key, error, data });
        if (data !== undefined && pollMs?.(data) && mayPass(error)) timer = window.setTimeout(reload, RETRY_MS);
      },
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [api, key, round]);

  const current = outcome?.key === key ? outcome : undefined;
  return { data: current?.data, error: current?.error, reload };
}

export type Action = ReturnType<typeof useAction>;

/** For what a person sets off. A second click while it runs does nothing. */
export function useAction() {
  const { api } = useEnvironment();
  const [{ isBusy, error }, setState] = useState<{ isBusy: boolean; error?: unknown }>({ isBusy: false });
  const running = useRef(false);

  function run(work: (api: ApiClient) => Promise<unknown>): void {
    if (running.current) return;
    running.current = true;
    setState({ isBusy: true });
    void work(api)
      .then(
        () => setState({ isBusy: false }),
        (failure: unknown) => setState({ isBusy: false, error: failure }),
      )
      .finally(() => (running.current = false));
  }
  return { run, isBusy, error };
}

/** The value, once it has stayed the same for a moment. */
export function useSettled<Value>(value: Value, delayMs = 250): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** A page number that goes back to 1 when the filters change. */
export function usePage(filters: unknown[]): [number, (page: number) => void] {
  const key = JSON.stringify(filters);
  const [chosen, choose] = useState({ key, page: 1 });
  return [chosen.key === key ? chosen.page : 1, (page) => choose({ key, page })];
}
