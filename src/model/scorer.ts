import { UsageError } from '../errors.js';
import { Analyzer } from '../features/analyzer.js';
import type { PlacedTerm, ReviewText } from '../features/analyzer.js';
import { Encoder } from '../features/encoder.js';
import { emptyFacts, setFacts } from '../features/facts.js';
import { fieldsRead } from '../features/groups.js';
import { knowsEnough } from '../features/known-words.js';
import { pickFeatures } from '../features/projection.js';
import type { Features } from '../features/projection.js';
import { textOf } from '../text/utf8.js';
import { hashTable } from '../text/word-table.js';
import type { WordTable } from '../text/word-table.js';
import { bucketsOf } from './buckets.js';
import { checked, checkOptions } from './checks.js';
import { explain } from './explain.js';
import type { Explanation } from './explain.js';
import { readPipeline, writePipeline } from './format.js';
import type { Model, ModelInfo, NewReview, Score, ScoreOptions } from './model.js';
import { classify, expectedScore, likeliest } from './pipeline.js';
import type { Pipeline } from './pipeline.js';
import { normalizeRows } from './predictor.js';

type SoundReview = Omit<NewReview, 'text'> & Pick<ReviewText, 'text'>;

const FEW_KNOWN_WORDS = 0.4;
const UNKNOWN_WORDS = 'The model knows few or none of these words, so this score means little.';
const BATCH_ROWS = 512;

export class Scorer implements Model {
  readonly info: ModelInfo;
  private readonly encoder: Encoder;
  private readonly knownWords: WordTable;

  private constructor(
    readonly pipeline: Pipeline,
    private readonly analyzer: Analyzer,
    /** The file that it was read from, if it was. */
    private readonly bytes?: Uint8Array,
  ) {
    const { about, labelling, buckets, encoding } = pipeline;
    this.encoder = new Encoder(encoding);
    this.knownWords = hashTable(encoding.knownWords, () => 1);
    this.info = {
      ...about,
      inputs: encoding.settings.inputs,
      fields: fieldsRead(encoding.settings),
      labelKind: labelling.kind,
      buckets: bucketsOf(labelling).map((bucket, at) => ({
        ...bucket,
        naturalShare: buckets[at].naturalShare,
      })),
    };
  }

  static async create(pipeline: Pipeline, bytes?: Uint8Array): Promise<Scorer> {
    return new Scorer(pipeline, await Analyzer.create(pipeline.encoding), bytes);
  }

  static async fromBytes(bytes: Uint8Array, name = 'The model'): Promise<Scorer> {
    return Scorer.create(readPipeline(bytes, name), new Uint8Array(bytes));
  }

  /** The implementation behind any Model. */
  static async of(model: Model): Promise<Scorer> {
    return model instanceof Scorer ? model : Scorer.fromBytes(model.toBytes());
  }

  score(review: string | NewReview, options?: ScoreOptions): Score {
    return this.scoreAll([review], options)[0];
  }

  scoreAll(reviews: readonly (string | NewReview)[], options: ScoreOptions = {}): Score[] {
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

  toBytes(): Uint8Array {
    return this.bytes?.slice() ?? writePipeline(this.pipeline);
  }

  private scoreBatch(reviews: SoundReview[], before: number, options: ScoreOptions): Score[] {
    const analysis = this.analyzer.analyze(reviews.length, (row) => reviews[row]);
    const facts = emptyFacts(reviews.length);
    const { fields, buckets } = this.info;
    // A model that may not read stars must not see them in a product's history either.
    reviews.forEach((review, row) => {
      setFacts(facts, row, fields.includes('productId') ? review : {});
      facts.stars[row] = fields.includes('stars') ? (review.stars ?? NaN) : NaN;
    });
    const features = this.encoder.encode(analysis, facts);
    const probabilities = this.probabilitiesOf(features, options);
    return reviews.map((review, row) => {
      const bucket = likeliest(probabilities, row, buckets.length);
      const score: Score = {
        id: review.id ?? String(before + row + 1),
        bucket,
        label: buckets[bucket].label,
        probabilities: buckets.map((_, at) => probabilities[row * buckets.length + at]),
        score: expectedScore(this.pipeline.buckets, probabilities, row),
      };
      if (review.productId) score.productId = review.productId;
      if (!knowsEnough(this.knownWords, analysis.probes, row, FEW_KNOWN_WORDS))
        score.warning = UNKNOWN_WORDS;
      if (options.explain)
        score.explanation = this.explain(
          { ...review, text: textOf(review.text) },
          pickFeatures(features, Uint32Array.of(row)),
          options,
        );
      return score;
    });
  }

  private probabilitiesOf(features: Features, { natural }: ScoreOptions): Float64Array {
    const { classifier, buckets } = this.pipeline;
    const probabilities = classify(classifier, features, buckets.length);
    if (!natural) return probabilities;
    // Bayes' rule for a change of priors (Saerens et al., 2002).
    const odds = buckets.map(({ naturalShare, trainedShare }) => naturalShare / trainedShare);
    return normalizeRows(
      probabilities.map((probability, at) => probability * odds[at % odds.length]),
      odds.length,
    );
  }

  private explain(review: NewReview, features: Features, options: ScoreOptions): Explanation {
    const termsByColumn = new Map<number, PlacedTerm[]>();
    for (const term of this.analyzer.terms(review)) {
      const column = this.encoder.weigher.columnOf(term.slot);
      if (!termsByColumn.get(column)?.push(term)) termsByColumn.set(column, [term]);
    }
    const scoresOf = (variations: Features): number[] => {
      const probabilities = this.probabilitiesOf(variations, options);
      return Array.from(variations.terms.starts, (_, row) =>
        expectedScore(this.pipeline.buckets, probabilities, row),
      );
    };
    return {
      ...explain({ encoding: this.pipeline.encoding, features, termsByColumn, scoresOf }),
      title: this.analyzer.clean(review.title ?? ''),
      text: this.analyzer.clean(review.text),
    };
  }
}
