import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';

/** The cores that this process may keep busy: the machine's, or fewer under a container's quota. */
export function usableCores(root = '/'): number {
  const quotas = cgroupFolders('cpu', root).map((folder) => {
    const [quota, period] = (
      read(folder, 'cpu.max') ||
      `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`
    ).split(' ');
    return Math.ceil(Number(quota) / Number(period));
  });
  return Math.min(availableParallelism(), ...quotas.filter(isLimit));
}

/** The bytes that this process may hold: the machine's, or fewer under a container's limit. */
export function usableMemory(root = '/'): number {
  const limits = cgroupFolders('memory', root).map((folder) =>
    Number(read(folder, 'memory.max') || read(folder, 'memory.limit_in_bytes')),
  );
  return Math.min(totalmem(), ...limits.filter(isLimit));
}

/** No limit is written as "max" or -1, or the file is absent. */
function isLimit(value: number): boolean {
  return value > 0;
}

/**
 * This process's cgroup and those above it, whose limits hold too. A container may see its own
 * cgroup at the top, under a path that exists only on the host.
 */
function cgroupFolders(controller: string, root: string): string[] {
  const groups = read(root, 'proc/self/cgroup')
    .split('\n')
    .map((line) => /^\d+:([^:]*):(.*)$/.exec(line));
  const version1 = groups.find((group) => group?.[1].split(',').includes(controller));
  const group = version1 ?? groups.find((candidate) => candidate?.[1] === '');
  if (!group) return [];
  const top = join(root, 'sys/fs/cgroup', version1 ? controller : '');
  const names = group[2].split('/').filter(Boolean);
  return [top, ...names.map((_, at) => join(top, ...names.slice(0, at + 1)))];
}

function read(folder: string, name: string): string {
  try {
    return readFileSync(join(folder, name), 'utf8').trim();
  } catch {
    return '';
  }
}
