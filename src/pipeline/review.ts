import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { stepsInScene } from '../scenes/action-map.js';
import { joinWords, wordsOf } from '../story/words.js';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { loadBuild, type Build } from './build.js';

export const FINDING_KINDS = ['empty', 'error', 'mismatch', 'other'] as const;

/** Something that a model saw in the frames of a drafted video. */
export interface ReviewFinding {
  sceneId: string;
  /** An `empty` state, an `error` on screen, or a `mismatch` of words and picture. */
  kind: (typeof FINDING_KINDS)[number];
  message: string;
  fix: string;
  /** The scene's heading, from the project's root. */
  file: string;
  line?: number;
}

type Found = Omit<ReviewFinding, 'file' | 'line'>;

interface StoredReview {
  /** Absent while the review is still to come. */
  findings?: (Found & { sources: string })[];
}

const reviewFile = ({ paths }: Demo): string => join(paths.tmp, 'review.json');

/** What a user would change to put a finding right. */
function hashSources(build: Build, sceneId: string): string {
  const { url, before, mocks, hide, login } = build.demo.settings;
  const scene = build.narration.scenes.find(({ id }) => id === sceneId);
  const steps = stepsInScene(build.actions(), sceneId).map(({ action, subject, at }) => [action, subject, at]);
  return hashOf([scene && joinWords(wordsOf(scene)), steps, { url, before, mocks, hide, login }]);
}

export function markReviewDue(demo: Demo): void {
  writeJson(reviewFile(demo), {});
}

export function isReviewDue(demo: Demo): boolean {
  const stored = readOwnJson<StoredReview>(reviewFile(demo));
  return stored !== undefined && !stored.findings;
}

export function saveReview(demo: Demo, found: Found[]): void {
  const build = loadBuild(demo);
  const findings = found.map((finding) => ({ ...finding, sources: hashSources(build, finding.sceneId) }));
  writeJson(reviewFile(demo), { findings } satisfies StoredReview);
}

/** The findings about scenes that have not been edited since. Undefined if there are none. */
export function openFindings(demo: Demo): ReviewFinding[] | undefined {
  const { findings = [] } = readOwnJson<StoredReview>(reviewFile(demo)) ?? {};
  if (findings.length === 0) return undefined;
  const build = loadBuild(demo);
  const file = portablePath(demo.project.root, demo.paths.narration);
  const open = findings.flatMap(({ sources, ...finding }) => {
    const line = build.narration.scenes.find(({ id }) => id === finding.sceneId)?.line;
    return sources === hashSources(build, finding.sceneId) ? [{ ...finding, file, line }] : [];
  });
  return open.length > 0 ? open : undefined;
}
