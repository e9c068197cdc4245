export const XSLT_ENGINES = ['libxslt', 'xslt-processor'] as const;
export type XsltEngine = (typeof XSLT_ENGINES)[number];

export const RESULT_PARSERS = ['xsl', 'xpath', 'regex'] as const;

/** Something that a user wrote. A `fragment` is XSLT that stands inside a template, as a field's does. */
export interface UserCode {
  kind: 'stylesheet' | 'fragment' | 'schema' | 'xpath' | 'regex';
  source: string;
  engine?: XsltEngine;
}

export interface Transformation {
  stylesheet: string;
  input: string;
  engine?: XsltEngine;
  /** Top-level parameters, or top-level variables that are left empty. Each is passed as a string. */
  parameters?: Record<string, string>;
}

/**
 * Runs users' stylesheets, schemas and patterns with no file or network, and within limits of time and memory.
 * Whatever is the fault of the code or of its input is thrown as an `invalid` Problem that says where.
 */
export interface XmlTools {
  /** Refuses code that does not compile, with its line. */
  check(code: UserCode): Promise<void>;
  /** XML output is known to be well-formed. `isXml` is false for `method="text"` and the like. */
  transform(transformation: Transformation): Promise<{ output: string; isXml: boolean }>;
  /** Runs each fragment in a template that matches the MRSS's `item`, and gives its text under the same name. */
  evaluateFields(
    fragments: Record<string, string>,
    mrss: string,
    context: { variables: Record<string, string>; engine?: XsltEngine },
  ): Promise<Record<string, string>>;
  /** What the schema has against the document. */
  validate(schema: string, xml: string): Promise<{ line: number; message: string }[]>;
  /** The values that a parser finds in a remote's answer, in order. XSL output is split at commas. */
  parseResults(parser: UserCode & { kind: 'stylesheet' | 'xpath' | 'regex' }, answer: string): Promise<string[]>;
  close(): Promise<void>;
}
