import type { Untrue } from '../in-page/time/types.js';
import type { Report } from '../in-page/types.js';

/** What a page says of a timer that it does not have. */
export const NEVER = 1e9;

/** One report for a tab, from those of its documents and workers. */
export function mergeReports(reports: Report[]): Report {
  const any = (key: keyof Report): boolean => reports.some((report) => report[key]);
  return {
    dirty: any('dirty'),
    scripted: any('scripted'),
    animating: any('animating'),
    receiving: any('receiving'),
    listening: any('listening'),
    streaming: any('streaming'),
    ending: any('ending'),
    periodsMs: reports.flatMap(({ periodsMs }) => periodsMs),
    spinners: reports.flatMap(({ spinners }) => spinners),
    inputs: reports.flatMap(({ inputs }) => inputs),
    unanswered: reports.flatMap(({ unanswered }) => unanswered),
    untrue: reports.flatMap(({ untrue }) => untrue),
    nextTimerMs: Math.min(NEVER, ...reports.map(({ nextTimerMs }) => nextTimerMs)),
    dueMs: Math.min(NEVER, ...reports.map(({ dueMs }) => dueMs)),
    dateMs: reports[0]?.dateMs,
    leak: reports.find(({ leak }) => leak)?.leak,
  };
}

const UNTRUE: Record<Untrue, string> = {
  socket:
    "A server closed the page's WebSocket during the take, perhaps because the page's slowed clock made it seem silent.",
  video: 'A live video, from a camera or a call, keeps real time and will play too fast.',
  image: 'An animated image cannot be stepped, and will jump or stand still.',
  peer: 'A WebRTC or WebTransport connection keeps real time, so what it brings will come too fast.',
  'shared worker': 'A shared worker keeps real time, so what it sends will come too fast.',
};

export const untrueWarning = (kind: Untrue): string =>
  `${UNTRUE[kind]} To film it as it runs, set \`capture: realtime\` in demo.yaml or on the scene.`;
