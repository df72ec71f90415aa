import { reviews } from './files.js';
import { compare } from './measure.js';

const [READ, USED] = [15_000, 5000];
const PEERS = { bayes: 'natural', logistic: 'ml-logistic-regression', forest: 'ml-random-forest' };

/** The parts of review-helpfulness/ml, beside JavaScript's other learners. */
export async function ml() {
  const file = await reviews(READ);
  const learner = (name) => [process.execPath, 'bench/peers/learners.js', name, file, String(USED)];
  for (const [ours, theirs] of Object.entries(PEERS)) {
    await compare(
      `From ${USED} texts to predictions: ${ours}`,
      { helpful: learner(ours), [theirs]: learner(theirs) },
      { runs: 1, hasMemory: false },
    );
  }
}
