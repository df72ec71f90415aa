/**
 * A report as plain blocks. Each command describes its result once, and the terminal and the
 * HTML page both draw that. All strings are text: the drawing escapes them.
 */
export interface Document {
  title: string;
  /** The one thing to take away. A page leads with it. */
  finding?: string;
  blocks: Block[];
}

/** Where a page came from. */
export interface Provenance {
  inputs: string[];
  command: string;
  version: string;
}

export type Block = (Heading | Paragraph | List | Table | Figure | Quotation) & {
  /** Set where the other medium shows this in another way, or not at all. */
  only?: 'terminal' | 'page';
};

export interface Heading {
  kind: 'heading';
  text: string;
}

export interface Paragraph {
  kind: 'paragraph';
  text: string;
  /** A warning stands out, and a note steps back. */
  tone?: 'warning' | 'note';
}

export interface List {
  kind: 'list';
  items: string[];
}

/** A review in full. Only a page shows it. */
export interface Quotation {
  kind: 'quotation';
  title: string;
  /** Short facts about it. */
  details: string[];
  text: string;
}

/** A bar is drawn as a share, from 0 to 1, of its column. */
export type Cell = string | { bar: number } | { text: string; link: string };

export interface Table {
  kind: 'table';
  header?: string[];
  rows: Cell[][];
  /** A letter a column: l for left, r for right, and t for text that may be cut short to fit. */
  align: string;
}

export interface BarDatum {
  label: string;
  value: number;
  series?: string;
  interval?: [number, number];
}

/** `series` names them all in order, so that each keeps its colour when another has no data. */
export type Chart =
  | {
      type: 'bars' | 'columns';
      data: BarDatum[];
      axis: string;
      isShare?: boolean;
      series?: string[];
    }
  | {
      type: 'heatmap';
      rows: string[];
      columns: string[];
      cells: { value: number | null; text: string }[][];
      rowAxis: string;
      columnAxis: string;
    }
  | { type: 'calibration'; points: { predicted: number; observed: number; count: number }[] }
  | {
      type: 'lines';
      data: { x: number; y: number; series: string; interval?: [number, number] }[];
      axes: [x: string, y: string];
      /** Both axes are shares, and the diagonal is chance. Otherwise x doubles from step to step. */
      isSquare?: boolean;
      series?: string[];
    }
  | { type: 'cloud'; words: { text: string; weight: number }[]; colour?: number };

/** Charts side by side. Only a page draws them. */
export interface Figure {
  kind: 'figure';
  charts: (Chart & { caption: string })[];
}

export const heading = (text: string): Heading => ({ kind: 'heading', text });
export const paragraph = (text: string, tone?: Paragraph['tone']): Paragraph => ({
  kind: 'paragraph',
  text,
  tone,
});
export const note = (text: string): Paragraph => paragraph(text, 'note');
export const table = (align: string, header: string[] | undefined, rows: Cell[][]): Table => ({
  kind: 'table',
  align,
  header,
  rows,
});
export const terminalOnly = (block: Block): Block => ({ ...block, only: 'terminal' });
export const pageOnly = (block: Block): Block => ({ ...block, only: 'page' });
export const figure = (...charts: Figure['charts']): Figure => ({ kind: 'figure', charts });
