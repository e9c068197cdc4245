const LEVELS = ['debug', 'log', 'warn', 'error', 'off'] as const;
type Level = (typeof LEVELS)[number];
export type Logger = Record<Exclude<Level, 'off'>, (...message: unknown[]) => void>;

export function loggerService() {
  const loggers = new Map<string, Logger>();
  let least: Level = 'debug';
  return {
    setLevel: (level: Level) => void (least = level),
    getOrCreateLogger(kind: string, name: string): Logger {
      const prefix = `[${kind}:${name}]`;
      const at =
        (level: keyof Logger) =>
        (...message: unknown[]) => {
          if (LEVELS.indexOf(level) >= LEVELS.indexOf(least)) console[level]('%s', prefix, ...message);
        };
      const logger = loggers.get(prefix) ?? {
        debug: at('debug'),
        log: at('log'),
        warn: at('warn'),
        error: at('error'),
      };
      loggers.set(prefix, logger);
      return logger;
    },
  };
}
