import { Vectorizer, countSameTerms, textTraitNames } from '../../features/text/vectorizer.js';
import type { TextVectors, ReviewText, TextRules } from '../../features/text/vectorizer.js';
import { Encoder } from '../../features/encoder.js';
import { emptyFacts } from '../../features/facts.js';
import { knowsEnough } from '../../features/text/known-words.js';
import { copyPacked, emptyDense, emptySparse } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { isAnotherLanguage } from '../../text/lexicons/foreign-words.js';
import { blankRepeats, sentencesOf } from '../../text/sentences.js';
import { Tokenizer } from '../../text/tokenizer.js';
import { textOf } from '../../text/utf8.js';
import { WordTable } from '../../math/word-table.js';
import type { Explanation } from '../explain.js';
import type { Signs } from '../model.js';
import { forecast, forecastFlags, scoresOf } from '../pipeline.js';
import type { SubstanceModel } from '../pipeline.js';
import { SIGNS } from './signs.js';

export interface Rating {
  substance: number;
  /** Absent where the model did not learn them. */
  signs?: Signs;
  /** The probability that the review's verdict is a good one. */
  favourable: number;
  /** `foreign` is another language. `unknown` may be that, or gibberish. */
  words: 'known' | 'unknown' | 'foreign';
}

/** English has more than `plainly` of its words known, and a text under `barely` has few. */
const KNOWN_SHARES = { plainly: 0.6, barely: 0.3 };
const FEWEST_WORDS_TO_TELL = 4;
const SAMPLED_CHARS = 600;
const MOST_SENTENCES = 300;
/** The rubric's "one real fact or reason" starts at 0.36, and a lone sentence lacks its context. */
const CARRYING = 0.3;
const NEAR_THE_BEST = 0.7;

/** Four decimals are beyond any rater's precision, and keep the output short. */
const rounded = (value: number): number => Math.round(value * 1e4) / 1e4;

/** Rates how much reviews tell a shopper. */
export class SubstanceRater {
  private readonly encoder: Encoder;
  private readonly knownWords: WordTable;
  private readonly flagAt: Record<string, number | undefined>;
  private readonly hasSigns: boolean;
  private tokenizer?: Tokenizer;
  private copy: SparseMatrix;

  private constructor(
    private readonly model: SubstanceModel,
    private readonly vectorizer: Vectorizer,
    private readonly sharesCounts: boolean,
  ) {
    const { encoding, labelling } = model;
    this.encoder = new Encoder(encoding);
    this.knownWords = new WordTable(encoding.knownWords);
    this.flagAt = Object.fromEntries(labelling.flags?.map((name, at) => [name, at]) ?? []);
    this.hasSigns = SIGNS.every((sign) => sign in this.flagAt);
    this.copy = emptySparse(0, encoding.settings.terms.size, 0, false);
  }

  /** Where the vote model counts the same terms, its one pass over a text serves both. */
  static async create(
    model: SubstanceModel,
    votes: TextRules,
    voteVectorizer: Vectorizer,
  ): Promise<SubstanceRater> {
    const { encoding } = model;
    const shares =
      countSameTerms(encoding, votes) && textTraitNames(encoding.settings).length === 0;
    return new SubstanceRater(
      model,
      shares ? voteVectorizer : await Vectorizer.create(encoding),
      shares,
    );
  }

  /** `ofVotes` has the vote model's vectors of the same reviews, which are left as they are. */
  rate(reviews: readonly ReviewText[], ofVotes: TextVectors): Rating[] {
    if (!this.sharesCounts) return this.rateAfresh(reviews);
    this.copy = copyPacked(ofVotes.counts, this.copy);
    return this.ratingsOf(reviews, { ...ofVotes, counts: this.copy });
  }

  /** The sentences that have substance by themselves. It overwrites the vectorizer's last counts. */
  carryingSentences(
    review: Pick<Explanation, 'title' | 'text'>,
    whole: number,
  ): NonNullable<Explanation['sentences']> {
    const sentences = (['title', 'text'] as const)
      .flatMap((field) => {
        const once = blankRepeats(review[field]);
        return sentencesOf(review[field]).map((span) => ({
          field,
          span,
          text: once.slice(...span),
        }));
      })
      .slice(0, MOST_SENTENCES);
    const ratings = this.rateAfresh(sentences);
    const best = Math.max(0, ...ratings.map(({ substance }) => substance));
    // Where the facts are spread thinly, a review has substance that no sentence has alone.
    const least = whole >= CARRYING ? Math.min(CARRYING, NEAR_THE_BEST * best) : CARRYING;
    return sentences
      .map(({ field, span }, at) => ({ field, span, substance: ratings[at].substance }))
      .filter(({ substance }) => substance >= least);
  }

  private rateAfresh(reviews: readonly ReviewText[]): Rating[] {
    return this.ratingsOf(
      reviews,
      this.vectorizer.vectorize(reviews.length, (row) => reviews[row]),
    );
  }

  private ratingsOf(reviews: readonly ReviewText[], vectors: TextVectors): Rating[] {
    const { model, flagAt } = this;
    const traits = this.sharesCounts ? emptyDense(reviews.length, 0, false) : vectors.traits;
    const features = this.encoder.encode({ ...vectors, traits }, emptyFacts(0), () => []);
    const scores = scoresOf(model, forecast(model.classifier, features, model.buckets.length));
    const flags = model.flags && forecastFlags(model.flags, features);
    const width = model.labelling.flags?.length ?? 0;
    return reviews.map((review, row) => {
      const flag = (name: string): number => {
        const at = flagAt[name];
        return flags && at !== undefined ? rounded(flags[row * width + at]) : 0;
      };
      const signs = {} as Signs;
      if (this.hasSigns) for (const sign of SIGNS) signs[sign] = flag(sign);
      return {
        substance: rounded(scores[row]),
        signs: this.hasSigns ? signs : undefined,
        favourable: flag('favourable'),
        words: this.wordsOf(review, vectors.probes, row),
      };
    });
  }

  private wordsOf({ text }: ReviewText, probes: Int32Array, row: number): Rating['words'] {
    if (knowsEnough(this.knownWords, probes, row, KNOWN_SHARES.plainly)) return 'known';
    this.tokenizer ??= new Tokenizer({ tokenizer: 'unicode' });
    const start = this.vectorizer.clean(textOf(text).slice(0, SAMPLED_CHARS));
    const words = this.tokenizer.words(start);
    if (isAnotherLanguage(words, this.model.foreignWords)) return 'foreign';
    return words.length < FEWEST_WORDS_TO_TELL ||
      knowsEnough(this.knownWords, probes, row, KNOWN_SHARES.barely)
      ? 'known'
      : 'unknown';
  }
}
