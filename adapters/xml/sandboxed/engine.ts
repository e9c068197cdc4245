interface Applied {
  output: string;
  /** As `xsl:output` gives it. */
  method: string | undefined;
}

export interface Engine {
  check(stylesheet: string): void | Promise<void>;
  apply(stylesheet: string, input: string, parameters: Record<string, string>): Applied | Promise<Applied>;
}
