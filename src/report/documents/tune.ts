import type { TuneReport } from '../../experiment/tune.js';
import { note, table } from '../document.js';
import type { Document } from '../document.js';
import { count, fixed, plural, signed } from '../format.js';
import { funnelBlocks } from './reading.js';

const TRIALS_SHOWN = 10;

export function tuneDocument({ data, split, trials }: TuneReport): Document {
  const ranked = trials.toSorted((a, b) => a.logLoss - b.logLoss);
  const shown = ranked.filter((trial, place) => place < TRIALS_SHOWN || trial === trials[0]);
  return {
    title: `${plural(trials.length, 'trial')}, each fitted on ${count(split.train)} rows and validated on ${count(split.validation)}`,
    blocks: [
      ...funnelBlocks([['', data]]),
      table(
        'rrlt',
        ['log loss', 'change', 'trainer', 'settings'],
        shown.map((trial) => [
          fixed(trial.logLoss, 4),
          signed(trial.logLoss - trials[0].logLoss, 4),
          trial.trainer,
          trial.changes || 'as given',
        ]),
      ),
      note(
        'The best of many trials flatters itself. Train with the new recipe to see its figures on the test rows.',
      ),
    ],
  };
}
