import type { Settings } from '../project/settings/index.js';
import type { Reference, ReferencePicture } from '../record/reference.js';
import type { Row } from '../take/screen.js';
import { compareScreens } from './cells.js';
import { compareImages } from './pixels.js';
import type { Evidence, StepCheck } from './types.js';

export type Comparison = Pick<StepCheck, 'status' | 'percent' | 'ignoredPercent'> & { evidence?: Evidence };

/** A step is known by what it does, so adding one does not shift the rest; failing that, by its place. */
function findCounterpart(
  shot: ReferencePicture,
  replayed: ReferencePicture[],
  recorded: ReferencePicture[],
): ReferencePicture | undefined {
  const alike = ({ sceneId, action }: ReferencePicture): boolean => sceneId === shot.sceneId && action === shot.action;
  const twins = (shots: ReferencePicture[]): ReferencePicture[] =>
    shots.filter((each) => alike(each) && each.target === shot.target);
  return (
    twins(recorded)[twins(replayed).indexOf(shot)] ??
    recorded.find((each) => alike(each) && each.call !== undefined && each.call === shot.call)
  );
}

/** Up, so that a difference is never shown as none. */
const rounded = (percent: number): number => Math.ceil(percent * 100) / 100;

export async function compareShot(
  shot: ReferencePicture,
  replayed: Reference,
  recorded: Reference | undefined,
  { threshold, ignore }: Settings['check'],
): Promise<Comparison> {
  const old = recorded && findCounterpart(shot, replayed.shots, recorded.shots);
  if (!old) return { status: 'new' };
  if (!old.picture || !shot.picture) return { status: 'ran' };
  if (old.picture === shot.picture) return { status: 'same', percent: 0 };
  const [before, after] = [recorded.pictures.get(old.picture)!, replayed.pictures.get(shot.picture)!];
  if (old.picture.endsWith('.json') !== shot.picture.endsWith('.json')) return { status: 'new' };
  if (shot.picture.endsWith('.json')) {
    const rowsIn = (bytes: Buffer): Row[] => JSON.parse(bytes.toString()) as Row[];
    const { percent, ...screens } = compareScreens(rowsIn(before), rowsIn(after));
    if (percent <= threshold) return { status: 'same', percent: rounded(percent) };
    return { status: 'changed', percent: rounded(percent), evidence: { kind: 'terminal', ...screens } };
  }
  const difference = await compareImages(before, after, old.viewport, [...ignore, ...(old.moving ?? [])]);
  const shares = {
    percent: rounded(difference.percent),
    ignoredPercent: rounded(difference.ignoredPercent) || undefined,
  };
  if (difference.percent <= threshold) return { status: 'same', ...shares };
  return {
    status: 'changed',
    ...shares,
    evidence: { kind: 'page', before, after, overlay: await difference.overlay() },
  };
}
