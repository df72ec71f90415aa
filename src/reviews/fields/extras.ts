/** A column that a job asks for by name, beside the fields of a review. It is read as text. */
export interface Extra {
  name: string;
  /** A file without it is an error. Otherwise its values are missing. */
  isRequired: boolean;
}

/** What the SQL over a file calls each of a job's extras. */
export type ExtraField = `extra${number}`;

export const extraField = (index: number): ExtraField => `extra${index}`;

export const extraFields = (extras: readonly unknown[]): ExtraField[] =>
  extras.map((_, index) => extraField(index));
