import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { readOwnJson, writeJson } from '../util/files.js';
import { hashFile } from '../util/hash.js';

const approvalFile = (demo: Demo): string => join(demo.paths.build, 'approval.json');

/** An approval is of the proposal as it stood: a later edit asks again. */
export function isApproved(demo: Demo): boolean {
  const approved = readOwnJson<{ proposal?: string }>(approvalFile(demo))?.proposal;
  return approved !== undefined && approved === hashFile(demo.paths.proposal);
}

export function recordApproval(demo: Demo): void {
  writeJson(approvalFile(demo), { version: 1, proposal: hashFile(demo.paths.proposal) });
}
