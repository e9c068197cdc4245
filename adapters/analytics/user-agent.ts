/* oxlint-disable import/no-named-as-default-member -- Under Node, Bowser has its default export alone. */
import Bowser from 'bowser';
import { DEVICES } from '../../domain/analytics/playback-event.js';

export function readUserAgent(userAgent: string | null) {
  const parser = userAgent ? Bowser.getParser(userAgent) : undefined;
  const [type, browser = ''] = [parser?.getPlatformType(), parser?.getBrowserName()];
  return {
    isCrawler: type === 'bot',
    device: DEVICES.find((device) => device === type) ?? 'other',
    // Of a program that it does not know, Bowser takes any text for the name.
    browser: Object.values(Bowser.BROWSER_MAP).includes(browser) ? browser : null,
    os: parser?.getOSName() || null,
  };
}
