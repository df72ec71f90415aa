import type * as z from 'zod';

/** The first thing that a schema found wrong, in words for the person who gave the value. */
export type Fault = { path: PropertyKey[] } & ({ unknownKey: string } | { rule: string });

/** An unknown key comes first, since a misspelt one also makes the right one look absent. */
export function faultIn({ issues }: z.ZodError): Fault {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys')
    return { path: issue.path, unknownKey: issue.keys[0].slice(0, 100) };
  const { path, message } = issue;
  const rule = /^(is|must|cannot) /.test(message)
    ? `It ${message}`
    : message.replace(/^(Invalid \w+|Too \w+): e/, 'E');
  return { path, rule: `${rule}.` };
}
