import iconv from 'iconv-lite';

/** Each alphabet's letters, the commonest first, and the code pages that it is saved in. */
const ALPHABETS: [letters: string, encodings: string[]][] = [
  [
    'оеаинтсрвлікмдпуяыьгзбчйъхжшюцщэфєїёјљњћђџўґ',
    ['windows-1251', 'koi8-r', 'ibm866', 'iso-8859-5'],
  ],
  ['αοτιενρσκπμυλςηάίέόγδήωύχθφώβξζψϊϋΐ', ['windows-1253', 'iso-8859-7']],
  ['יוהלמארתבשנםעדחקפכסןגטצזךףץ', ['windows-1255']],
  ['اليمونرتبةعدسفهكقأحجشطصىخإزثضذغئءظآؤپگچکژ', ['windows-1256', 'iso-8859-6']],
];
const FINAL_FORMS = 'ςםןךףץةى';
const PUNCTUATION = '«»„“”’–—…№€،؟\u00a0';
const SAMPLE_BYTES = 20_000;

// Costs are in nats: how surprising a character is.
const COMMONEST_LETTER_COST = 2.3;
const COST_PER_RANK = 0.1;
const CAPITALS_COST = 1.5;
const MISFIT_COST = 10;
const MAX_MEAN_COST = 4.2;

/**
 * The code page in which the bytes read most like words of an alphabet other than Latin, if any.
 * These pages put their letters on the same bytes. Common runs of letters can't tell them apart
 * in a short or repetitive text, but frequency, capitals and final forms can.
 */
export function likeliestAlphabet(bytes: Buffer): string | undefined {
  const words = new Set(bytes.toString('latin1').match(/[\x80-\xff]+/g));
  const sample = Buffer.from([...words].join(' ').slice(0, SAMPLE_BYTES), 'latin1');
  let best: { encoding?: string; cost: number } = { cost: MAX_MEAN_COST };
  for (const [letters, encodings] of ALPHABETS) {
    for (const encoding of encodings) {
      const cost = meanCost(iconv.decode(sample, encoding), letters);
      if (cost < best.cost) best = { encoding, cost };
    }
  }
  return best.encoding;
}

function meanCost(text: string, letters: string): number {
  let [total, count, previous] = [0, 0, ' '];
  // A run of capitals costs once, however many words it has.
  total += CAPITALS_COST * (text.match(/\p{Lu}[\p{Lu} ]*/gu)?.length ?? 0);
  for (const character of text) {
    const isGap = character === ' ' || PUNCTUATION.includes(character);
    if (!isGap) total += letterCost(character, previous, letters);
    else if (character !== ' ') total += MAX_MEAN_COST;
    if (character !== ' ') count++;
    previous = isGap ? ' ' : character;
  }
  return total / count;
}

function letterCost(character: string, previous: string, letters: string): number {
  const rank = letters.indexOf(character.toLowerCase());
  const isCapital = character !== character.toLowerCase();
  const followsSmall = previous !== previous.toUpperCase();
  if (rank < 0 || FINAL_FORMS.includes(previous) || (isCapital && followsSmall)) return MISFIT_COST;
  return COMMONEST_LETTER_COST + rank * COST_PER_RANK;
}
