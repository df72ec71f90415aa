/** SQL for a rating's group: good is 4 to 5 stars, neutral 3, and bad 1 to 2. Halves round up. */
export const RATING_GROUP =
  "CASE WHEN stars >= 3.5 THEN 'good' WHEN stars >= 2.5 THEN 'neutral' WHEN stars IS NOT NULL THEN 'bad' END";
export const RATING_GROUPS = ['good', 'neutral', 'bad'] as const;
export type RatingGroup = (typeof RATING_GROUPS)[number];

export const STAR_VALUES = [1, 2, 3, 4, 5];
export const WHOLE_STARS = 'CAST(floor(stars + 0.5) AS INT)';
