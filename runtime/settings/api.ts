import { z } from 'zod';
import { list, onOff, path, setting, whole } from './values.js';

const origin = z.string().refine((text) => text === '*' || (URL.canParse(text) && new URL(text).origin === text), {
  error: 'must be * or origins like https://app.example.com, with no path',
});
const headerName = z.string().regex(/^[\w-]+$/, 'must be the name of a header, like CF-IPCountry');

export const api = {
  heading: 'The API',
  settings: {
    RATE_LIMITS: setting(onOff.default(true), '`off` is for benchmarks.'),
    RATE_LIMIT_WINDOW_SECONDS: setting(whole(1, 86_400).default(60), 'The window of the three limits below.'),
    RATE_LIMIT_ANONYMOUS: setting(whole(1, 1e9).default(120), 'Requests without valid credentials, per IP address.'),
    RATE_LIMIT_AUTHENTICATED: setting(whole(1, 1e9).default(6000), 'Requests per key or user.'),
    RATE_LIMIT_SENSITIVE: setting(
      whole(1, 1e9).default(30),
      'Requests per client that try a password or a code, ask for links, or create keys or accounts.',
    ),
    REQUEST_TIMEOUT_SECONDS: setting(whole(1, 3600).default(30), 'For an upload, the longest pause between bytes.'),
    CORS_ORIGINS: setting(
      list.pipe(z.array(origin)).default([]),
      'Origins that may call from a browser, separated by commas, or `*`. Widgets need none.',
      'none',
    ),
    TRUST_PROXY: setting(
      whole(0, 10).default(0),
      'How many proxies stand in front. Their `X-Forwarded-*` headers are believed.',
    ),
    COUNTRY_HEADER: setting(
      headerName.optional(),
      "The proxy's header with a viewer's country, such as `CF-IPCountry`. It needs `TRUST_PROXY`.",
      'none',
    ),
    REGION_HEADER: setting(
      headerName.optional(),
      "Its header with the region's code, such as `CF-Region-Code`.",
      'none',
    ),
    GEOIP_FILE: setting(
      path.optional(),
      'An MMDB file of countries or cities, read at the start, for requests without that header.',
      'none',
    ),
    REQUIRE_HTTPS: setting(
      onOff.optional(),
      'Refuses plain HTTP, apart from health checks, and sends HSTS.',
      '`on` if `NODE_ENV=production` and `PUBLIC_URL` is `https`',
    ),
    MAINTENANCE: setting(onOff.default(false), 'Answers 503 to everything but health checks.'),
  },
};
