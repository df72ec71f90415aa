import { codeOf, HelpfulError } from '../common/errors.js';
import { noteInput } from './input-guard.js';

const EXPLANATIONS: Record<string, [cause: string, fix: string] | undefined> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of the path is not a folder', 'Check the path.'],
  EEXIST: ['a part of the path is not a folder', 'Check the path.'],
  ENAMETOOLONG: ['the name is too long', 'Check the path.'],
  EISDIR: ['it is a folder', 'Give the path of a file.'],
  EACCES: ['permission denied', 'Check its permissions, or choose another path.'],
  EPERM: ['permission denied', 'Check its permissions, or choose another path.'],
  EROFS: ['the disk is read-only', 'Choose another path.'],
  ENOSPC: ['the disk is full', 'Free some space, or choose another disk.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or choose another disk.'],
  EFBIG: ['the file would pass the size limit', 'Raise the limit, or choose another disk.'],
};

/** Turns an operating-system error into one with a cause and a fix. Others pass through. */
export function explainFileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const explanation = EXPLANATIONS[codeOf(error) ?? ''];
  if (!explanation) return error;
  const [cause, fix] = explanation;
  return new HelpfulError(`Cannot ${action} ${path}: ${cause}.`, fix, { cause: error });
}

/** Runs `work`, explaining any operating-system error as one about `path`. */
export async function accessing<T>(
  action: 'read' | 'write',
  path: string,
  work: () => Promise<T>,
): Promise<T> {
  if (action === 'read') noteInput(path);
  try {
    return await work();
  } catch (error) {
    throw explainFileError(error, action, path);
  }
}
