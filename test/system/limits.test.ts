import { mkdirSync, writeFileSync } from 'node:fs';
import * as os from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, jest } from '@jest/globals';
import { workspace } from '../support/files.js';

jest.unstable_mockModule('node:os', () => ({
  ...os,
  availableParallelism: () => 64,
  totalmem: () => 256e9,
}));
const { usableCores, usableMemory } = await import('../../src/system/limits.js');
const { path } = workspace();

function limitsWith(groups: string, files: Record<string, string>) {
  const root = path();
  const write = (name: string, text: string) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${text}\n`);
  };
  write('proc/self/cgroup', groups);
  for (const [name, text] of Object.entries(files)) write(`sys/fs/cgroup/${name}`, text);
  return [usableCores(root), usableMemory(root)];
}

const version1 = (quota: string, bytes: string) =>
  limitsWith('4:memory:/docker/a\n3:cpuset:/\n2:cpu,cpuacct:/docker/a\n0::/', {
    'cpu/cpu.cfs_quota_us': quota,
    'cpu/cpu.cfs_period_us': '100000',
    'memory/memory.limit_in_bytes': bytes,
  });

it('keeps to the limits of cgroup v2, rounding cores up', () => {
  expect(limitsWith('0::/', { 'cpu.max': '150000 100000', 'memory.max': '500000000' })).toEqual([
    2, 5e8,
  ]);
});

it('keeps to the limits of cgroup v1, under a path that only the host has', () => {
  expect(version1('50000', '1000000000')).toEqual([1, 1e9]);
});

it('takes the tightest limit of a group and those above it', () => {
  const files = {
    'pod/cpu.max': '400000 100000',
    'pod/memory.max': '8000000000',
    'pod/job/cpu.max': 'max 100000',
    'pod/job/memory.max': '3000000000',
  };
  expect(limitsWith('0::/pod/job', files)).toEqual([4, 3e9]);
});

it('uses the whole machine where nothing limits it', () => {
  const machine = [64, 256e9];
  expect(version1('-1', '9223372036854771712')).toEqual(machine);
  expect(limitsWith('0::/', { 'cpu.max': 'max 100000', 'memory.max': 'max' })).toEqual(machine);
  expect([usableCores(path()), usableMemory(path())]).toEqual(machine);
});
