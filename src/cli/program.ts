import { Command } from 'commander';
import { packageVersion } from '../system/package.js';
import { tell } from './console.js';

type Loader = () => Promise<{ define(command: Command): void }>;

/** Only the command that is run is loaded, which keeps start-up short. */
const COMMANDS: Record<string, [summary: string, load: Loader]> = {
  train: [
    'run an experiment, print its report, and save the best model',
    () => import('./commands/train.js'),
  ],
  evaluate: [
    "print a model's confusion-matrix report on labelled reviews",
    () => import('./commands/evaluate.js'),
  ],
  score: [
    'rate how useful new reviews are, and forecast their votes',
    () => import('./commands/score.js'),
  ],
  rank: [
    "order each product's reviews by usefulness and votes",
    () => import('./commands/rank.js'),
  ],
  keywords: [
    'list the words and phrases that mark each bucket',
    () => import('./commands/keywords.js'),
  ],
  transfer: [
    'train on each category, and test on every other',
    () => import('./commands/transfer.js'),
  ],
  tune: [
    'search for better settings, and write them as a recipe',
    () => import('./commands/tune.js'),
  ],
  runs: ['list, show, compare and rerun recorded experiments', () => import('./commands/runs.js')],
  serve: ['score over HTTP, with a page to try it on', () => import('./commands/serve.js')],
  profile: ['show how files are read, and what is in them', () => import('./commands/profile.js')],
  words: ['count words and phrases, by rating', () => import('./commands/words.js')],
  vine: ['test whether paid Vine reviews are more positive', () => import('./commands/vine.js')],
  books: ['list leading products and reviewers, by year', () => import('./commands/books.js')],
  load: ['fill four tables, in PostgreSQL or as files', () => import('./commands/load.js')],
};

/** The command line, with the flags of the commands that `isNeeded`. */
export async function buildProgram(isNeeded: (command: string) => boolean): Promise<Command> {
  const program = new Command('helpful')
    .description('Predict how helpful a product review will be before anyone has voted on it.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (message) => tell(message.trimEnd()) })
    .addHelpText('after', '\nTry: helpful score --text "The hinge cracked in month two."');
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program
      .command(name)
      .description(summary)
      .showHelpAfterError(`See "helpful ${name} --help".`);
    if (isNeeded(name)) (await load()).define(command);
  }
  return program;
}
