export const DAY_MS = 86_400_000;
export const YEAR_DAYS = 365.25;
