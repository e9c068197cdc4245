// A theme becomes CSS variables, named by their path: `--primary-main`, `--surfaces-paper`, `--tone1`, `--roundness2`.
import { cascade } from './cascade.js';

interface Values {
  [name: string]: string | number | Values | undefined;
}

export interface Theme {
  mode?: 'light' | 'dark';
  palette?: Values;
  typography?: Values;
  shape?: Values;
  elevations?: Values;
  breakpoints?: Values;
}

export type ThemeChoice = 'light' | 'dark' | Theme;

const color = (light: string, main: string, dark: string, contrastText: string) => ({
  light,
  main,
  dark,
  contrastText,
});
/** From the colour of text to that of the faintest fill. */
const tones = (...colors: string[]) => Object.fromEntries(colors.map((it, index) => [`tone${index + 1}`, it]));

const PALETTES = {
  light: {
    primary: color('#5a6be0', '#3346c8', '#2535a0', '#ffffff'),
    secondary: color('#2a9d99', '#0b7470', '#075552', '#ffffff'),
    surfaces: { background: '#f3f4f7', paper: '#ffffff', elevated: '#ffffff', protection: '#10121899' },
    ...tones('#191c24', '#555d6e', '#7d8596', '#a9afbd', '#c9cdd7', '#dde0e7', '#eceef2', '#f7f8fa'),
    danger: { main: '#b3201a' },
    success: { main: '#17693c' },
    warning: { main: '#845200' },
    info: { main: '#14609e' },
  },
  dark: {
    primary: color('#c2cbff', '#a2b0ff', '#8092f5', '#10142e'),
    secondary: color('#9be5e1', '#6bd0cb', '#41b3ad', '#06201f'),
    surfaces: { background: '#101218', paper: '#1a1d26', elevated: '#242835', protection: '#000000b3' },
    ...tones('#eceef3', '#a6adbd', '#757d90', '#565d70', '#404656', '#2e3340', '#252935', '#1f222d'),
    danger: { main: '#ffa69e' },
    success: { main: '#85dba8' },
    warning: { main: '#f0c36b' },
    info: { main: '#8ec8f7' },
  },
};

const heading = (fontSize: number) => ({ fontSize, fontWeight: 650, lineHeight: 1.25 });
const SHARED = {
  typography: {
    fontFamily: 'system-ui, sans-serif',
    fontSize: 15,
    fontWeightRegular: 400,
    fontWeightBold: 600,
    ...Object.fromEntries([26, 20, 17, 15, 14].map((size, index) => [`heading${index + 1}`, heading(size)])),
  },
  shape: { roundness1: 6, roundness2: 10, roundness3: 14 },
  elevations: { low: '0 1px 2px #0000001f', medium: '0 4px 14px #00000029', high: '0 14px 44px #00000052' },
  breakpoints: { sm: 480, md: 768, lg: 1024, xl: 1440 },
};

/** With the defaults of its mode for all that it leaves out. */
function wholeTheme(choice: ThemeChoice = 'light'): Theme {
  const given = typeof choice === 'string' ? { mode: choice } : choice;
  const mode = given.mode === 'dark' ? 'dark' : 'light';
  return cascade<Theme>({ ...SHARED, palette: PALETTES[mode] }, given, { mode });
}

function variablesOf(values: Values = {}, prefix = '-'): [string, string][] {
  return Object.entries(values).flatMap(([name, value]): [string, string][] => {
    if (typeof value === 'object') return variablesOf(value, `${prefix}-${name}`);
    const isLength = typeof value === 'number' && !/weight/i.test(name) && !(name === 'lineHeight' && value < 4);
    return value === undefined ? [] : [[`${prefix}-${name}`, isLength ? `${value}px` : String(value)]];
  });
}

export function themeVariables(choice: ThemeChoice | undefined): Record<string, string> {
  const { mode = 'light', palette, typography, shape, elevations, breakpoints } = wholeTheme(choice);
  const values = {
    ...palette,
    ...typography,
    webFontUrl: undefined,
    ...shape,
    elevation: elevations,
    breakpoint: breakpoints,
  };
  return { 'color-scheme': mode, ...Object.fromEntries(variablesOf(values)) };
}

export function applyTheme(element: HTMLElement, choice: ThemeChoice | undefined): void {
  for (const [name, value] of Object.entries(themeVariables(choice))) element.style.setProperty(name, value);
}
