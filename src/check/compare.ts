import type { Settings } from '../project/settings/index.js';
import type { Reference, ReferenceLine, ReferencePicture } from '../record/reference.js';
import { textOfRow, type Row } from '../take/screen.js';
import { isKind } from '../take/verbs.js';
import type { Box } from '../util/geometry.js';
import { compareScreens } from './cells.js';
import { compareImages } from './pixels.js';
import { compareTexts } from './text.js';
import type { Evidence, StepCheck } from './types.js';

export type Comparison = Pick<StepCheck, 'status' | 'percent' | 'ignoredPercent' | 'textChanges'> & {
  evidence?: Evidence;
};

/** A step is known by what it does, so adding one does not shift the rest; failing that, by its place. */
function findCounterpart(
  shot: ReferencePicture,
  replayed: ReferencePicture[],
  recorded: ReferencePicture[],
): ReferencePicture | undefined {
  const alike = ({ sceneId, action }: ReferencePicture): boolean => sceneId === shot.sceneId && action === shot.action;
  const twins = (shots: ReferencePicture[]): ReferencePicture[] =>
    shots.filter((each) => alike(each) && each.target === shot.target);
  const twin = twins(recorded)[twins(replayed).indexOf(shot)];
  const before = replayed[replayed.indexOf(shot) - 1];
  // A mark may have been added with no new take. It shows what the step before it left.
  if (!twin && before && isKind(shot, 'mark') && !shot.picture?.endsWith('.json'))
    return findCounterpart(before, replayed, recorded);
  return twin ?? recorded.find((each) => alike(each) && each.call !== undefined && each.call === shot.call);
}

/** Up, so that a difference is never shown as none. */
const rounded = (percent: number): number => Math.ceil(percent * 100) / 100;

/** Undefined where a picture's text is not known. */
function readLines({ picture, text }: ReferencePicture, { pictures }: Reference): ReferenceLine[] | undefined {
  const read = (name: string): unknown => JSON.parse(pictures.get(name)!.toString());
  if (picture?.endsWith('.json')) return (read(picture) as Row[]).map((row) => ({ text: textOfRow(row).trim() }));
  return text === undefined ? undefined : (read(text) as ReferenceLine[]);
}

export async function compareShot(
  shot: ReferencePicture,
  replayed: Reference,
  recorded: Reference | undefined,
  settings: Settings['check'],
): Promise<Comparison> {
  const old = recorded && findCounterpart(shot, replayed.shots, recorded.shots);
  if (!old) return { status: 'new' };
  const [before, after] = settings.text === false ? [] : [readLines(old, recorded), readLines(shot, replayed)];
  const ignore = [...settings.ignore, ...(old.moving ?? [])];
  const changes = before && after ? compareTexts(before, after, ignore, old.viewport.height) : [];
  const threshold = settings.text && changes.length > 0 ? -1 : settings.threshold;
  const verdict = await comparePictures([old, recorded], [shot, replayed], threshold, ignore);
  if (changes.length === 0 || verdict.status === 'new') return verdict;
  return { ...verdict, ...(settings.text && { status: 'changed' }), textChanges: changes };
}

async function comparePictures(
  [old, recorded]: [ReferencePicture, Reference],
  [shot, replayed]: [ReferencePicture, Reference],
  threshold: number,
  ignore: Box[],
): Promise<Comparison> {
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
  const difference = await compareImages(before, after, old.viewport, ignore);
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
