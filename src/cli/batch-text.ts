import type { GenerateAllResult } from '../batch/build-all.js';
import type { CheckResult } from '../check/index.js';
import { isFinding, listFindings } from '../check/types.js';
import { stepDetail, failureText, findingLabel, headline, sourcePlace, tally, stepTitle } from '../check/wording.js';
import type { CleanResult } from '../clean/index.js';
import type { LastFailure } from '../pipeline/workspace.js';
import { shownPath } from '../util/files.js';
import { seconds } from '../util/units.js';
import { columns } from './status-text.js';

const indented = (text: string): string => text.replace(/^/gm, '  ');
const withFix = (text: string, fix?: string): string => (fix ? `${text}\n${indented(fix)}` : text);
const failure = (error: LastFailure): string => withFix(failureText(error), error.fix);
const paragraphs = (parts: (string | false)[]): string => parts.filter(Boolean).join('\n\n');

export function summaryText({ demos }: GenerateAllResult): string {
  return paragraphs([
    ...demos.flatMap(({ name, error }) => (error ? `${name}: ${failure(error)}` : [])),
    columns(demos.map(({ name, status, ms, outputs = [] }) => [status, name, seconds(ms), outputs[0] ?? ''])),
    demos.length > 0 ? `Demos: ${tally(demos)}` : 'No demos to build.',
  ]);
}

export function checkText({ demos, reports }: CheckResult): string {
  const each = demos.map(({ name, status, steps, error, threshold, retaken }) => {
    const findings = listFindings(steps).map((step) =>
      withFix(
        `${findingLabel(step)} ${stepTitle(step)} (${sourcePlace(step)})\n${indented(stepDetail(step))}`,
        step.fix,
      ),
    );
    const details = [
      ...findings,
      ...(listFindings(steps).every(isFinding)
        ? []
        : ['For changed text to fail the check, set check: { text: true }']),
      ...(retaken ? [`Recorded again: ${retaken.join(', ')}`] : []),
      ...(error ? [failure(error)] : []),
    ];
    const counts = steps.length > 0 ? ` (steps: ${tally(steps)}; threshold ${threshold}%)` : '';
    return [`${name}: ${status}${counts}`, ...details.map(indented)].join('\n');
  });
  const changed = demos.some(({ status }) => status === 'changed');
  return paragraphs([
    each.join('\n'),
    demos.length !== 1 && headline(demos),
    `Report: ${shownPath(reports.html)}${changed ? '\nTo record the changes, run this again with --update.' : ''}`,
  ]);
}

const size = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export function cleanText({ removed, bytes, dryRun }: CleanResult): string {
  if (removed.length === 0) return 'Nothing to clean.';
  const rows = removed
    .filter((item, i) => removed.findIndex(({ demo, kind }) => demo === item.demo && kind === item.kind) === i)
    .map((first) => {
      const items = removed.filter(({ demo, kind }) => demo === first.demo && kind === first.kind);
      const what = `${first.path}${items.length > 1 ? ` and ${items.length - 1} more` : ''}`;
      return [first.demo, first.kind, size(items.reduce((sum, item) => sum + item.bytes, 0)), what];
    });
  return `${columns(rows)}\n${dryRun ? 'Would free' : 'Freed'} ${size(bytes)}.`;
}
