import type { Status } from '../pipeline/status.js';

/** Rows as columns that line up. */
export function columns(rows: string[][]): string {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0))) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]!))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function statusText({ name, phase, next, artifacts, problem, lastFailure, findings }: Status): string {
  const failure = problem ?? lastFailure;
  const place = failure?.file ? `${failure.file}${failure.line ? `:${failure.line}` : ''}: ` : '';
  return [
    `${name}: ${phase}`,
    columns(artifacts.map(({ state, file, reason }) => [`  ${state}`, file, reason ?? ''])),
    failure &&
      `${problem ? 'Problem' : 'The last run failed'}: ${place}${failure.message}\n${(failure.fix ?? '').replace(/^/gm, '  ')}`,
    findings &&
      [
        `A model's review of the frames found:`,
        ...findings.map(({ file, line, message, fix }) => `  ${file}:${line}: ${message} ${fix}`),
      ].join('\n'),
    `Next: ${next.summary}${next.command ? `\n  ${next.command}` : ''}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function listText(demos: Status[]): string {
  if (demos.length === 0) return 'No demos yet. Start one with: demofly create <name> --url <your app>';
  return columns(
    demos.map(({ name, phase, next }) => [
      name,
      phase,
      next.action === 'run' || next.action === 'approve' ? next.command! : next.summary,
    ]),
  );
}
