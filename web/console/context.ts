import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Workspace } from '../widgets/loader/workspace.js';
import { may, type Me, type Permission } from './session.js';

export interface ConsoleState {
  me: Me;
  theme: 'light' | 'dark';
  workspace: Promise<Workspace>;
}

export const ConsoleContext = createContext<ConsoleState | undefined>(undefined);

export function useConsole() {
  const state = useContext(ConsoleContext) as ConsoleState;
  return {
    ...state,
    may: (permission: Permission, conferenceId?: string) => may(state.me, permission, conferenceId),
    toast: (message: string): void => {
      const event = { id: 'callboard.notification', payload: { message, severity: 'success', duration: 4000 } };
      void state.workspace.then((workspace) => workspace.getService('unisphere.service.pub-sub')?.emit(event));
    },
  };
}
