// The `callboard` command inside a checkout: brings node_modules and dist up to date first.
await import('./prepare-checkout.js');

process.setSourceMapsEnabled(true);
await import(new URL('../dist/cli/main.js', import.meta.url).href);
