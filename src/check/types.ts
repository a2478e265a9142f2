import type { LastFailure } from '../pipeline/workspace.js';

/** What a changed step looked like, for the HTML report. */
export type Evidence =
  | { kind: 'page'; before: Buffer; after: Buffer; overlay: Buffer }
  | { kind: 'terminal'; before: MarkedRow[]; after: MarkedRow[] };

export type MarkedRow = { text: string; differs: boolean }[];

/** Words that are not as they were recorded. One side is empty for words that have come or gone. */
export interface TextChange {
  before: string;
  after: string;
}

export interface StepCheck {
  /** The name of its take's folder. */
  take: string;
  variant?: string;
  sceneId?: string;
  action: string;
  target: string;
  /** From the project's root. */
  file?: string;
  line?: number;
  /** `new`: nothing was recorded to compare it with. `ran`: it worked, and has no settled picture. */
  status: 'same' | 'ran' | 'changed' | 'new' | 'broken' | 'unchecked';
  /** The share of its picture that differs, and the share that was left out as moving or ignored. */
  percent?: number;
  ignoredPercent?: number;
  /** They make the step `changed` only when `check.text` is set. */
  textChanges?: TextChange[];
  /** Why it is broken or was not checked. */
  message?: string;
  fix?: string;
}

export interface DemoCheck {
  name: string;
  /** `updated`: it had changed, and has been recorded and rendered again. `unchecked`: nothing in it can be replayed. */
  status: 'true' | 'changed' | 'broken' | 'updated' | 'unchecked';
  threshold?: number;
  steps: StepCheck[];
  /** What stopped the check, or the update, as a whole. */
  error?: LastFailure;
  /** The takes that were recorded again, and the videos made from them. */
  retaken?: string[];
  outputs?: string[];
}

export const isChange = ({ status }: StepCheck): boolean => status === 'changed' || status === 'new';
export const isFinding = (step: StepCheck): boolean => isChange(step) || step.status === 'broken';

/** The steps that a report shows. Text that has changed is often in view for many steps, and is shown at the first. */
export function listFindings(steps: StepCheck[]): StepCheck[] {
  const seen = new Set<string>();
  return steps.filter((step) => {
    const before = seen.size;
    for (const change of step.textChanges ?? []) seen.add(JSON.stringify([step.variant, change]));
    return isFinding(step) || seen.size > before;
  });
}
