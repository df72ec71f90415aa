import { UsageError } from '../common/errors.js';
import { Vectorizer } from '../features/text/vectorizer.js';
import type { PlacedTerm, ReviewText } from '../features/text/vectorizer.js';
import { columnValueOf } from '../features/column-value.js';
import type { ColumnValue } from '../features/columns.js';
import { Encoder } from '../features/encoder.js';
import { emptyFacts, setFacts } from '../features/facts.js';
import type { Facts } from '../features/facts.js';
import { fieldsRead } from '../features/groups.js';
import { knowsEnough } from '../features/text/known-words.js';
import { pickFeatures } from '../features/projection.js';
import type { Features } from '../features/projection.js';
import { textOf } from '../text/utf8.js';
import { WordTable } from '../math/word-table.js';
import { bucketsOf, isOrdered, scaleOf } from './buckets.js';
import { checked, checkOptions } from './checks.js';
import type { Checksum } from './container.js';
import { explain } from './explain.js';
import type { Explanation } from './explain.js';
import { readPipeline, writePipeline } from './format.js';
import type { Model, ModelInfo, NewReview, Scorable, Score, ScoreOptions } from './model.js';
import { forecast, forecastFlags, likeliest, scoresOf, underNaturalShares } from './pipeline.js';
import type { Pipeline } from './pipeline.js';
import { SubstanceRater } from './substance/rater.js';
import type { Rating } from './substance/rater.js';
import { isPraise, tipsFor } from './substance/signs.js';
import { OTHER_LANGUAGE } from './substance/wording.js';

type SoundReview = Omit<NewReview, 'text'> & Pick<ReviewText, 'text'>;

const FEW_KNOWN_WORDS = 0.4;
/** A vote model that knows this much of a text was trained on its language. */
const MANY_KNOWN_WORDS = 0.75;
const UNKNOWN_WORDS = 'The model knows few or none of these words, so this score means little.';
const BATCH_ROWS = 512;
const SUBSTANCE_SHARE = 0.7;

export class Scorer implements Model {
  readonly info: ModelInfo;
  private readonly encoder: Encoder;
  private readonly knownWords: WordTable;

  private constructor(
    readonly pipeline: Pipeline,
    private readonly vectorizer: Vectorizer,
    private readonly rater?: SubstanceRater,
    /** The file that it was read from, if it was. */
    private readonly bytes?: Uint8Array,
  ) {
    this.encoder = new Encoder(pipeline.encoding);
    this.knownWords = new WordTable(pipeline.encoding.knownWords);
    this.info = describe(pipeline);
  }

  static async create(pipeline: Pipeline, bytes?: Uint8Array): Promise<Scorer> {
    const { encoding, substance } = pipeline;
    const vectorizer = await Vectorizer.create(encoding);
    const rater = substance && (await SubstanceRater.create(substance, encoding, vectorizer));
    return new Scorer(pipeline, vectorizer, rater, bytes);
  }

  static async fromBytes(
    bytes: Uint8Array,
    name = 'The model',
    checksum?: Checksum,
  ): Promise<Scorer> {
    return Scorer.create(readPipeline(bytes, name, checksum), new Uint8Array(bytes));
  }

  /** The implementation behind any Model. */
  static async of(model: Model): Promise<Scorer> {
    return model instanceof Scorer ? model : Scorer.fromBytes(model.toBytes());
  }

  score(review: Scorable, options?: ScoreOptions): Score {
    return this.scoreAll([review], options)[0];
  }

  scoreAll(reviews: readonly Scorable[], options: ScoreOptions = {}): Score[] {
    if (!Array.isArray(reviews))
      throw new UsageError('scoreAll takes a list of reviews.', 'For one, use score.');
    checkOptions(options);
    return this.scoreSound(reviews.map(checked), options);
  }

  /** For reviews that a reader has already checked. */
  scoreSound(reviews: readonly SoundReview[], options: ScoreOptions): Score[] {
    const scores: Score[] = [];
    for (let first = 0; first < reviews.length; first += BATCH_ROWS) {
      scores.push(...this.scoreBatch(reviews.slice(first, first + BATCH_ROWS), first, options));
    }
    return scores;
  }

  /** The share of real voters who would call a review helpful. Only a ratio model has one. */
  voteShare({ probabilities, score }: Score, { natural }: ScoreOptions): number | undefined {
    const { pipeline } = this;
    if (pipeline.labelling.kind !== 'ratio') return undefined;
    const asTrained = { probabilities: Float64Array.from(probabilities) };
    return natural ? score : scoresOf(pipeline, underNaturalShares(pipeline, asTrained))[0];
  }

  toBytes(): Uint8Array {
    return this.bytes?.slice() ?? writePipeline(this.pipeline);
  }

  private scoreBatch(reviews: SoundReview[], before: number, options: ScoreOptions): Score[] {
    const { pipeline, knownWords } = this;
    const { buckets } = this.info;
    const vectors = this.vectorizer.vectorize(reviews.length, (row) => reviews[row]);
    const ratings = this.rater?.rate(reviews, vectors);
    const features = this.encoder.encode(vectors, this.factsOf(reviews), (name) =>
      reviews.map((review) => ownValue(review, name)),
    );
    const asTrained = forecast(pipeline.classifier, features, buckets.length);
    const shown = options.natural ? underNaturalShares(pipeline, asTrained) : asTrained;
    const trainedScores = scoresOf(pipeline, asTrained);
    const shownScores = options.natural ? scoresOf(pipeline, shown) : trainedScores;

    const scores = reviews.map((review, row) => {
      const bucket = likeliest(shown.probabilities, row, buckets.length);
      const score: Score = {
        id: review.id ?? String(before + row + 1),
        bucket,
        label: buckets[bucket].label,
        probabilities: buckets.map((_, at) => shown.probabilities[row * buckets.length + at]),
        score: shownScores[row],
      };
      const knows = (share: number): boolean => knowsEnough(knownWords, vectors.probes, row, share);
      if (review.productId) score.productId = review.productId;
      if (!knows(FEW_KNOWN_WORDS)) score.warning = UNKNOWN_WORDS;
      if (ratings) {
        const { words } = ratings[row];
        const isForeign = words === 'foreign' || (words === 'unknown' && knows(MANY_KNOWN_WORDS));
        addRating(score, ratings[row], trainedScores[row], isForeign);
      }
      return score;
    });
    if (pipeline.labelling.target !== undefined) this.addTargets(scores, features);
    if (options.explain) this.addExplanations(scores, reviews, features, ratings, options);
    return scores;
  }

  private factsOf(reviews: SoundReview[]): Facts {
    const facts = emptyFacts(reviews.length);
    const { fields } = this.info;
    // A model that may not read stars must not see them in a product's history either.
    reviews.forEach((review, row) => {
      setFacts(facts, row, fields.includes('productId') ? review : {});
      facts.stars[row] = fields.includes('stars') ? (review.stars ?? NaN) : NaN;
    });
    return facts;
  }

  private addTargets(scores: Score[], features: Features): void {
    const { labelling, flags } = this.pipeline;
    const { low, span } = scaleOf(labelling);
    const names = labelling.flags ?? [];
    const probabilities = flags && forecastFlags(flags, features);
    scores.forEach((score, row) => {
      if (labelling.kind === 'number') score.value = low + span * score.score;
      if (probabilities)
        score.flags = Object.fromEntries(
          names.map((name, at) => [name, probabilities[row * names.length + at]]),
        );
    });
  }

  private addExplanations(
    scores: Score[],
    reviews: SoundReview[],
    features: Features,
    ratings: Rating[] | undefined,
    options: ScoreOptions,
  ): void {
    const explanations = reviews.map((review, row) =>
      this.explain(
        { ...review, text: textOf(review.text) },
        pickFeatures(features, Uint32Array.of(row)),
        scores[row].bucket,
        options,
      ),
    );
    // Rating a sentence overwrites the features, so it waits until they have been explained.
    explanations.forEach((explanation, row) => {
      const score = Object.assign(scores[row], { explanation });
      if (!this.rater || !ratings) return;
      const { substance, signs } = ratings[row];
      const isForeign = score.notice !== undefined;
      explanation.sentences = isForeign ? [] : this.rater.carryingSentences(explanation, substance);
      score.tips =
        isForeign || !signs
          ? []
          : tipsFor(signs, substance, isPraise(ratings[row], reviews[row].stars));
    });
  }

  private explain(
    review: NewReview,
    features: Features,
    bucket: number,
    options: ScoreOptions,
  ): Explanation {
    const { pipeline } = this;
    const classes = pipeline.buckets.length;
    const termsByColumn = new Map<number, PlacedTerm[]>();
    for (const term of this.vectorizer.terms(review)) {
      const column = this.encoder.tfIdf.columnOf(term.slot);
      if (!termsByColumn.get(column)?.push(term)) termsByColumn.set(column, [term]);
    }
    const scoresFor = (variations: Features): Float64Array => {
      const asTrained = forecast(pipeline.classifier, variations, classes);
      const shown = options.natural ? underNaturalShares(pipeline, asTrained) : asTrained;
      return isOrdered(pipeline.labelling)
        ? scoresOf(pipeline, shown)
        : shown.probabilities.filter((_, at) => at % classes === bucket);
    };
    return {
      ...explain({ encoding: pipeline.encoding, features, termsByColumn, scoresOf: scoresFor }),
      title: this.vectorizer.clean(review.title ?? ''),
      text: this.vectorizer.clean(review.text),
    };
  }
}

function ownValue(review: SoundReview, name: string): ColumnValue {
  const holder = [review.columns ?? {}, review].find((each) => Object.hasOwn(each, name));
  return columnValueOf(holder && Reflect.get(holder, name));
}

function describe({ about, labelling, buckets, encoding, substance }: Pipeline): ModelInfo {
  const { kind, target, flags } = labelling;
  return {
    ...about,
    inputs: encoding.settings.inputs,
    fields: fieldsRead(encoding.settings),
    ...(encoding.columns.length > 0 && { columns: encoding.columns.map(({ name }) => name) }),
    labelKind: kind,
    buckets: bucketsOf(labelling).map((bucket, at) => ({
      ...bucket,
      naturalShare: buckets[at].naturalShare,
    })),
    ...(target !== undefined && { target }),
    ...(flags && { flags }),
    ...(substance && { ratesSubstance: true }),
  };
}

/** The blend takes the forecast as trained, so that `natural` leaves the order of reviews alone. */
function addRating(
  score: Score,
  { substance, signs }: Rating,
  votes: number,
  isForeign: boolean,
): void {
  score.usefulness = isForeign
    ? votes
    : SUBSTANCE_SHARE * substance + (1 - SUBSTANCE_SHARE) * votes;
  score.substance = substance;
  if (signs) score.signs = signs;
  if (!isForeign) return;
  score.notice = OTHER_LANGUAGE;
  score.warning &&= `${score.warning} ${OTHER_LANGUAGE}`;
}
