import { UsageError } from '../common/errors.js';
import { groupsOf } from '../features/groups.js';
import { readPipeline } from '../model/format.js';
import type { SubstanceModel } from '../model/pipeline.js';
import { readModelFile, SHIPPED_MODEL } from '../system/model-file.js';
import { listForeignWords } from '../text/lexicons/foreign-words.js';

/** What a recipe's `substance` names: the shipped model's, none, or another model's. */
export async function loadSubstance(choice: boolean | string): Promise<SubstanceModel | undefined> {
  if (choice === false) return undefined;
  const path = choice === true ? SHIPPED_MODEL : choice;
  const pipeline = readPipeline(await readModelFile(path), path);
  if (pipeline.substance) return pipeline.substance;
  const { stars, date, history } = groupsOf(pipeline.encoding.settings);
  if (
    pipeline.labelling.kind === 'number' &&
    !(stars || date || history) &&
    pipeline.encoding.columns.length === 0
  )
    return { ...pipeline, foreignWords: await listForeignWords() };
  throw new UsageError(
    `${path} cannot rate substance: it is not a model of a number from the text alone.`,
    'Train one with --target COLUMN --inputs text.',
  );
}
