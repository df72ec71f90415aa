import type { WorkingFolder } from '../system/temporary.js';
import { emptyFile, sheetContent, textContent } from './formats/content.js';
import type { Content } from './formats/content.js';
import { listInputs } from './inputs/list.js';
import { Interpreter } from './fields/interpreter.js';
import type { Needs } from './fields/interpreter.js';
import type { Sample } from './records.js';
import type { ReadOptions, Source } from './source.js';
import { unpack } from './inputs/unpack.js';
import type { Unpacked } from './inputs/unpack.js';

export interface Workspace {
  workingFolder: WorkingFolder;
  sampleParquet(path: string, name: string): Promise<Sample>;
}

/** Opens the files one after another. Each source must be read before the next is asked for. */
export async function* openSources(
  files: readonly string[],
  needs: Needs,
  options: ReadOptions,
  workspace: Workspace,
): AsyncGenerator<Source> {
  const inputs = await listInputs(files, options);
  const interpreter = new Interpreter(needs, options, inputs.length > 1);
  for (const origin of inputs) {
    for await (const unpacked of unpack(origin, workspace.workingFolder)) {
      const { name, category, isMember } = unpacked.input;
      const contents = (await contentsOf(unpacked, options, workspace)).filter(
        (content) => content !== undefined,
      );
      if (contents.length === 0 && !isMember) throw emptyFile(name);
      // Of a workbook's sheets, those with reviews are read. If none has, the first gives the error.
      const wanted =
        contents.length > 1
          ? contents.filter((content) => interpreter.holdsReviews(content))
          : contents;
      for (const content of contents) {
        if (wanted.length > 0 && !wanted.includes(content))
          options.onWarning?.(`${content.name} has no reviews and is skipped.`);
        else {
          const known = await interpreter.interpret(content, {
            origin,
            category,
            isMember,
            compression: unpacked.compression,
          });
          yield { ...known, access: content.access };
        }
      }
    }
  }
  interpreter.finish();
}

async function contentsOf(
  unpacked: Unpacked,
  options: ReadOptions,
  workspace: Workspace,
): Promise<(Content | undefined)[]> {
  const { name } = unpacked.input;
  if (unpacked.kind === 'text') return [await textContent(unpacked.input, unpacked.head, options)];
  if (unpacked.kind === 'arrow') {
    const { arrowContent } = await import('./formats/arrow.js');
    return [await arrowContent(unpacked.path, name)];
  }
  if (unpacked.kind === 'parquet') {
    const { path } = unpacked;
    const sample = await workspace.sampleParquet(path, name);
    return [{ name, format: 'Parquet', encoding: null, sample, access: { kind: 'parquet', path } }];
  }
  const sheets: (Content | undefined)[] = [];
  for (const sheet of unpacked.sheets) {
    sheets.push(
      await sheetContent(
        sheet,
        unpacked.sheets.length > 1 ? `${name} (${sheet.name})` : name,
        options,
      ),
    );
  }
  return sheets;
}
