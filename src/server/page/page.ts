import type { Contribution, Explanation } from '../../model/explain.js';
import type { ModelInfo, Score } from '../../model/model.js';
import { isRated, isWorthShowing, signsShown, verdictOf } from '../../model/substance/wording.js';
import type { Rated } from '../../model/substance/wording.js';

const TYPING_PAUSE_MS = 150;
const LISTED = 5;
const FIELDS = ['title', 'text'] as const;
/** A word that moves the score by less than this share of the strongest one's stays plain. */
const FAINTEST = 0.2;

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const valueOf = (id: string): string => (element(id) as HTMLInputElement).value;

/** Everything is added as text, never as markup. */
function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  text = '',
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), { textContent: text });
}

let pause: number | undefined;
let asking: AbortController | undefined;
let model: ModelInfo | undefined;

async function ask<Answer>(path: string, signal: AbortSignal, body?: object): Promise<Answer> {
  const headers = {
    'content-type': 'application/json',
    ...(valueOf('token') && { authorization: `Bearer ${valueOf('token')}` }),
  };
  const response = await fetch(path, {
    signal,
    headers,
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
  const answer = (await response.json()) as Answer & { error: string };
  if (response.ok) return answer;
  if (response.status !== 401) throw new Error(answer.error);
  element('access').hidden = false;
  throw new Error('This service needs its access token.');
}

async function update(): Promise<void> {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  const review = {
    text: valueOf('text'),
    title: valueOf('title') || null,
    stars: Number(valueOf('stars')) || null,
  };
  if (review.text.trim() === '') {
    say('Start typing, and the score appears here.');
    return;
  }
  try {
    model ??= await ask<ModelInfo>('model', signal);
    const natural = model.labelKind === 'ratio';
    showScore(await ask<Score>('score', signal, { ...review, explain: true, natural }), model);
  } catch (error) {
    if (!signal.aborted)
      say(error instanceof TypeError ? 'The service cannot be reached.' : (error as Error).message);
  }
}

function say(message: string): void {
  element('verdict').textContent = message;
  element('result').hidden = true;
}

const percent = (share: number): string => `${Math.round(share * 100)}%`;

function forecastOf({ label, score, value }: Score, { labelKind, target = '' }: ModelInfo): string {
  if (labelKind === 'ratio') return `About ${percent(score)} of voters would call it helpful`;
  if (labelKind === 'upvotes' || labelKind === 'relative')
    return `It would most likely get ${label} upvotes`;
  return `${target}: ${value === undefined ? label : `about ${Number(value.toPrecision(3))}`}`;
}

function showScore(score: Score, info: ModelInfo): void {
  const caveat = score.warning ?? score.notice;
  const forecast = forecastOf(score, info);
  element('result').hidden = false;
  Object.assign(element('warning'), { hidden: !caveat, textContent: caveat ?? '' });
  Object.assign(element('forecast'), { hidden: !isRated(score), textContent: forecast });
  element('rating').hidden = !isRated(score);
  element('verdict').textContent = isRated(score)
    ? `This review is ${verdictOf(score.usefulness)}: ${Math.round(score.usefulness * 100)} out of 100.`
    : `${forecast}.`;
  element('probabilities').replaceChildren(
    ...(info.ratesSubstance ? [] : info.buckets).flatMap(({ label }, at) => [
      make('span', label),
      Object.assign(make('progress'), { value: score.probabilities[at], ariaLabel: label }),
      make('span', percent(score.probabilities[at])),
    ]),
  );
  if (!score.explanation) return;
  if (isRated(score)) showRating(score, score.explanation);
  showEffects({
    ...score.explanation,
    contributions: score.explanation.contributions.filter(isWorthShowing),
  });
}

function showRating(score: Rated, explanation: Explanation): void {
  const { substance, tips = [] } = score;
  element('signs').textContent = [
    `Its substance is ${Math.round(substance * 100)}.`,
    ...signsShown(score).map((sign) => `It ${sign}.`),
  ].join(' ');
  element('advice').hidden = tips.length === 0;
  element('tips').replaceChildren(...tips.map((tip) => make('li', tip)));
  for (const field of FIELDS) {
    const text = explanation[field];
    const runs: (string | HTMLElement)[] = [];
    let copied = 0;
    for (const { span } of explanation.sentences?.filter((each) => each.field === field) ?? []) {
      runs.push(text.slice(copied, span[0]), make('mark', text.slice(...span)));
      copied = span[1];
    }
    element(`carrying-${field}`).replaceChildren(...runs, text.slice(copied));
  }
}

function showEffects(explanation: Explanation): void {
  for (const field of FIELDS)
    element(`marked-${field}`).replaceChildren(...marked(explanation, field));
  for (const [list, sign] of [
    ['helped', 1],
    ['hurt', -1],
  ] as const) {
    const strongest = explanation.contributions
      .filter(({ contribution }) => sign * contribution >= 0.0005)
      .slice(0, LISTED);
    element(list).replaceChildren(...strongest.map((each) => make('li', describe(each))));
  }
}

function describe({ kind, name, contribution }: Contribution): string {
  return `${contribution > 0 ? '+' : '−'}${Math.abs(contribution * 100).toFixed(1)} ${kind === 'word' ? `“${name}”` : name}`;
}

/** The text in runs of equal effect. Words and the phrases that they are in add up. */
function marked(explanation: Explanation, field: 'title' | 'text'): (string | HTMLElement)[] {
  const text = explanation[field];
  const effects = new Float64Array(text.length);
  for (const { field: own, spans = [], contribution } of explanation.contributions) {
    for (const [start, end] of own === field ? spans : [])
      for (let at = start; at < end; at++) effects[at] += contribution / spans.length;
  }
  const strongest = effects.reduce((most, effect) => Math.max(most, Math.abs(effect)), 0.002);
  const runs: (string | HTMLElement)[] = [];
  for (let start = 0, end = 1; start < text.length; start = end++) {
    while (end < text.length && effects[end] === effects[start]) end++;
    const [words, strength] = [text.slice(start, end), Math.abs(effects[start]) / strongest];
    const run =
      strength < FAINTEST || words.trim() === ''
        ? words
        : make(effects[start] > 0 ? 'ins' : 'del', words);
    if (typeof run !== 'string')
      run.style.setProperty('--strength', (0.1 + 0.35 * strength).toFixed(2));
    runs.push(run);
  }
  return runs;
}

element('form').addEventListener('submit', (event) => event.preventDefault());
element('form').addEventListener('input', () => {
  clearTimeout(pause);
  pause = window.setTimeout(() => void update(), TYPING_PAUSE_MS);
});
void update();
