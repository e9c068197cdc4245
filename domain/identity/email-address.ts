// RFC 5322's dot-atom with RFC 6532's letters, but without the bar, which in a list is always a separator.
const LOCAL_PART = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{}~-]+(\.[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{}~-]+)*$/u;
const ASCII_DOMAIN = /^([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z][a-z\d-]{0,61}[a-z\d]$/;
const UNICODE_DOMAIN = /^[\p{L}\p{M}\p{N}.-]+$/u;
// RFC 5321, section 4.5.3.1.
const MAX_LOCAL_PART = 64;
const MAX_ADDRESS_LENGTH = 254;

export interface Mailbox {
  address: string;
  name?: string;
}

/** The one spelling under which an address is stored and compared: lower case, with the domain in punycode. */
export function normaliseAddress(text: string): string | undefined {
  const [localPart, typedDomain, ...rest] = text.trim().toLowerCase().normalize().split('@');
  if (!localPart || !typedDomain || rest.length > 0 || text.length > 2 * MAX_ADDRESS_LENGTH) return undefined;
  const domain = ASCII_DOMAIN.test(typedDomain) ? typedDomain : toPunycode(typedDomain);
  if (!domain || localPart.length > MAX_LOCAL_PART || !LOCAL_PART.test(localPart)) return undefined;
  const address = `${localPart}@${domain}`;
  return address.length <= MAX_ADDRESS_LENGTH ? address : undefined;
}

function toPunycode(domain: string): string | undefined {
  if (!UNICODE_DOMAIN.test(domain) || !URL.canParse(`http://${domain}`)) return undefined;
  const { hostname } = new URL(`http://${domain}`);
  return ASCII_DOMAIN.test(hostname) ? hostname : undefined;
}

/** Reads `ana@x.test`, `mailto:ana@x.test` and `"Berg, Ana" <ana@x.test>`. Two addresses are not a mailbox. */
export function parseMailbox(typed: string): Mailbox | undefined {
  if (typed.length > 4 * MAX_ADDRESS_LENGTH || !typed.includes('@')) return undefined;
  // Copying from a web page brings invisible characters along, and spreadsheets mark text with an apostrophe.
  const text = typed.replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060]/g, '').replace(/^'([^<]*?)'?$/, '$1');
  const [, typedName = '', typedAddress = text] = /^([^<>]*)<([^<>]*)>[\s;,]*$/.exec(text) ?? [];
  const address = normaliseAddress(typedAddress.replace(/^\s*mailto:/i, '').replace(/[;,]$/, ''));
  if (!address) return undefined;
  const name = typedName.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (!name || normaliseAddress(name) === address) return { address };
  return /\S@[^\s@]+\.\S/.test(name) ? undefined : { address, name };
}
