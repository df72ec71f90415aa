/** A column that a job asks for by name, beside the fields of a review. It is read as text. */
export interface Extra {
  name: string;
  /** A file without it is an error. Otherwise its values are missing. */
  isRequired: boolean;
  /** A model reads it. It may then be a field as well, but neither votes nor a target. */
  isFeature?: boolean;
}

/** What the SQL over a file calls each of a job's extras. */
export type ExtraField = `extra${number}`;

export const extraField = (index: number): ExtraField => `extra${index}`;

export const extraFields = (extras: readonly unknown[]): ExtraField[] =>
  extras.map((_, index) => extraField(index));

/** What a job's relation calls each of a model's own columns. */
export type OwnField = `own${number}`;

export const ownField = (index: number): OwnField => `own${index}`;

export const featureExtras = (names: readonly string[], isRequired: boolean): Extra[] =>
  names.map((name) => ({ name, isRequired, isFeature: true }));

/** The extras that are features, under their own fields. */
export function ownColumns(extras: readonly Extra[]): Record<OwnField, string> {
  const fields = extraFields(extras).filter((_, at) => extras[at].isFeature);
  return Object.fromEntries(fields.map((field, at) => [ownField(at), field]));
}
