/** A row of a CSV file or a sheet, with the line on which it starts. Cells are trimmed, and empty rows left out. */
export type TableRow = { line: number; cells: string[] } | { line: number; unreadable: string; text: string };
