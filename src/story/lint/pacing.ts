import { seconds } from '../../util/units.js';
import type { Persona } from '../personas.js';
import type { Finding } from './finding.js';
import type { TimedScene } from './timing.js';

/** How far speech may go over its share of a scene. */
const SHARE_MARGIN = 0.1;
/** What actions usually add to a scene's audio, until the cut shows what they do add. */
const ACTIONS_MS = 3000;
const MOST_BEATS = 3;
/** A gap this long between words is a pause, whether or not it was written. */
const PAUSE_MS = 1000;
const DEAD_AIR_MS = 4000;
const TARGET_MARGIN = 0.25;

const percent = (share: number): string => `${Math.round(share * 100)}%`;

export function tooMuchSpeech({ scene, words, speechMs, durationMs, basis }: TimedScene, persona: Persona): Finding[] {
  const plannedMs = scene.targetMs ? Math.max(scene.targetMs, durationMs) : durationMs + ACTIONS_MS;
  // Room in the target counts even after the cut, so that building a demo does not change what its writer may say.
  const sceneMs = basis === 'video' ? Math.max(durationMs, scene.targetMs ?? durationMs + ACTIONS_MS / 2) : plannedMs;
  const allowed = 1 - (scene.silenceTarget ?? persona.silence);
  if (speechMs <= (allowed + SHARE_MARGIN) * sceneMs) return [];
  const budgetMs = allowed * (scene.targetMs ?? sceneMs);
  const spare = Math.ceil(words.length * (1 - budgetMs / speechMs));
  const owner = scene.silenceTarget === undefined ? `the ${persona.name} persona` : 'the Beat Map';
  const about = basis === 'estimate' ? 'about ' : '';
  return [
    {
      rule: 'too-much-speech',
      line: scene.line,
      sceneId: scene.id,
      message: `Speech fills ${about}${percent(speechMs / sceneMs)} of ${scene.id} (${seconds(speechMs)} of ${seconds(sceneMs)}); ${owner} allows ${percent(allowed)}.`,
      fix: `Cut about ${spare} of its ${words.length} words, or give it ${Math.ceil(speechMs / Math.max(allowed, SHARE_MARGIN) / 1000)}s with pauses.`,
    },
  ];
}

export function noPause({ scene, words }: TimedScene): Finding[] {
  const afterGap = new Set(
    words.filter((word, i) => i > 0 && word.startMs - words[i - 1]!.endMs >= PAUSE_MS).map(({ speech }) => speech),
  );
  const findings: Finding[] = [];
  let run: string[] = [];
  for (const beat of scene.beats) {
    let counted = false;
    for (const part of beat.parts) {
      if (part.kind === 'silence' ? part.ms > 0 : afterGap.has(part)) run = [];
      if (part.kind === 'silence' || counted) continue;
      counted = true;
      if (run.push(beat.id) !== MOST_BEATS + 1) continue;
      findings.push({
        rule: 'no-pause',
        line: beat.line,
        sceneId: scene.id,
        message: `Beats ${run[0]} to ${beat.id} are spoken without a pause.`,
        fix: 'Let the screen speak before this beat: add [pause: 1s] or *(silence — 1.5s)*.',
      });
    }
  }
  return findings;
}

/** Silence is followed across scenes, since a viewer does not hear where one ends. */
export function deadAir(scenes: TimedScene[]): Finding[] {
  const findings: Finding[] = [];
  let quiet = { fromMs: 0, line: 0, sceneId: '' };
  const close = (atMs: number): void => {
    if (Math.round(atMs - quiet.fromMs) <= DEAD_AIR_MS) return;
    findings.push({
      rule: 'dead-air',
      line: quiet.line,
      sceneId: quiet.sceneId,
      message: `Nothing is said for ${seconds(atMs - quiet.fromMs)}.`,
      fix: `Keep silences to ${DEAD_AIR_MS / 1000}s: shorten it, drop steps, or say why what is on screen matters.`,
    });
  };
  let offsetMs = 0;
  for (const { scene, words, durationMs, basis } of scenes) {
    const parts = scene.beats.flatMap((beat) => beat.parts);
    const silenceAfter = new Map(parts.map((part, i) => [parts[i - 1], part.kind === 'silence' ? part : undefined]));
    const opening = { line: silenceAfter.get(undefined)?.line ?? scene.line, sceneId: scene.id };
    const silentScene = words.length === 0 && basis !== 'video';
    const sceneMs = silentScene && parts.length === 0 ? (scene.targetMs ?? durationMs) : durationMs;
    // The blame goes to the side of a scene change that holds more of the silence.
    if ((words[0]?.startMs ?? sceneMs) >= offsetMs - quiet.fromMs) quiet = { ...quiet, ...opening };
    for (const [i, { startMs, endMs, speech, line }] of words.entries()) {
      close(offsetMs + startMs);
      const written = words[i + 1]?.speech === speech ? undefined : silenceAfter.get(speech);
      quiet = { fromMs: offsetMs + endMs, line: written?.line ?? line, sceneId: scene.id };
    }
    offsetMs += sceneMs;
  }
  close(offsetMs);
  return findings;
}

export function offTarget(scenes: TimedScene[], targetMs: number | undefined): Finding[] {
  const check = (parts: TimedScene[], wantedMs: number, sceneId?: string): Finding[] => {
    const isCut = parts.every(({ basis }) => basis === 'video');
    const leastMs = parts.reduce((sum, { durationMs }) => sum + durationMs, 0);
    // Before the cut only the audio is known, and actions may add a good deal to it.
    const mostMs = isCut ? leastMs : 1.5 * leastMs + ACTIONS_MS * parts.length;
    const marginMs = Math.max(ACTIONS_MS, wantedMs * TARGET_MARGIN * (sceneId ? 2 : 1));
    const isLong = leastMs > wantedMs + marginMs;
    if (!isLong && mostMs >= wantedMs - marginMs) return [];
    const subject = isCut ? (sceneId ?? 'The video') : `The narration${sceneId ? ` of ${sceneId}` : ''}`;
    return [
      {
        rule: 'off-target',
        line: sceneId ? parts[0]!.scene.line : 1,
        ...(sceneId && { sceneId }),
        message: `${subject} runs ${isCut ? '' : 'about '}${seconds(leastMs)}, against a target of ${seconds(wantedMs)}.`,
        fix: isLong
          ? `Cut ${seconds(leastMs - wantedMs)} of words, pauses or steps, or raise the target.`
          : 'Show or say more, or lower the target.',
      },
    ];
  };
  const summedMs = scenes.reduce((sum, { scene }) => sum + (scene.targetMs ?? NaN), 0);
  const wholeMs = targetMs ?? summedMs;
  const whole = wholeMs > 0 ? check(scenes, wholeMs) : [];
  const each = scenes.flatMap((timed) =>
    timed.scene.targetMs ? check([timed], timed.scene.targetMs, timed.scene.id) : [],
  );
  // When the whole is only the sum of the scenes, naming the scenes says it all.
  return wholeMs === summedMs && each.length > 0 ? each : [...whole, ...each];
}
