import { resolve } from 'node:path';
import { writeAtomic } from '../util/files.js';
import { mapStrings, redact } from '../util/secrets.js';
import { oneLine } from '../util/text.js';
import { escapeAttribute, escapeMarkdown } from '../util/markup.js';
import { htmlReport } from './html.js';
import { isFinding, listFindings, type DemoCheck, type Evidence, type StepCheck } from './types.js';
import { stepDetail, failureText, findingLabel, headline, sourcePlace, tally, stepTitle } from './wording.js';

export interface ReportFiles {
  html: string;
  markdown: string;
  junit: string;
}

/** A pull request's comment holds 65,536 characters. */
const MOST_FINDINGS = 100;

function table(heads: string[], rows: string[][]): string {
  // A bare @name in a comment would notify that person.
  const cell = (text: string): string => escapeMarkdown(text.slice(0, 200)).replaceAll('@', '@\u200b');
  return [heads, heads.map(() => '---'), ...rows.map((row) => row.map(cell))]
    .map((row) => `| ${row.join(' | ')} |`)
    .join('\n');
}

export function markdownReport(demos: DemoCheck[]): string {
  const findings = demos.flatMap(({ name, steps }) =>
    listFindings(steps).map((step) => [name, stepTitle(step), findingLabel(step), stepDetail(step), sourcePlace(step)]),
  );
  const rows = demos.map(({ name, status, steps, error }) => [name, status, error ? failureText(error) : tally(steps)]);
  const parts = [
    `### ${headline(demos)}`,
    demos.length > 0 && table(['Demo', 'Result', 'Steps'], rows),
    findings.length > 0 && table(['Demo', 'Step', 'Result', 'Detail', 'Where'], findings.slice(0, MOST_FINDINGS)),
    findings.length > MOST_FINDINGS && `The HTML report has ${findings.length - MOST_FINDINGS} more.`,
    demos.some(({ status }) => status === 'changed') &&
      'The HTML report shows each change. To accept them, run `demofly check --all --update` and commit `reference/`.',
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

interface TestCase {
  name: string;
  file?: string;
  outcome?: 'failure' | 'error' | 'skipped';
  message: string;
  fix?: string;
}

function junitCases({ steps, error, status, retaken = [] }: DemoCheck): TestCase[] {
  const cases = steps.map((step, i): TestCase => {
    const failed = isFinding(step) && !retaken.includes(step.take);
    return {
      name: `${i + 1}. ${stepTitle(step)}`,
      file: step.file,
      outcome: failed ? 'failure' : step.status === 'unchecked' ? 'skipped' : undefined,
      message: stepDetail(step),
      fix: [sourcePlace(step), step.fix].filter(Boolean).join(': '),
    };
  });
  if (!error) return cases;
  const outcome = status === 'unchecked' ? 'skipped' : 'error';
  return [...cases, { ...error, name: 'the demo', outcome, message: failureText(error) }];
}

export function junitReport(demos: DemoCheck[]): string {
  const xml = (text = ''): string => escapeAttribute(oneLine(text).replace(/[\ufffe\uffff]/g, ''));
  const counts = (cases: TestCase[]): string => {
    const count = (wanted: string): number => cases.filter(({ outcome }) => outcome === wanted).length;
    return `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`;
  };
  const suites = demos.map((demo) => ({ suite: xml(demo.name), cases: junitCases(demo) }));
  const lines = suites.flatMap(({ suite, cases }) => [
    `  <testsuite name="${suite}" ${counts(cases)}>`,
    ...cases.map(({ name, file, outcome, message, fix }) => {
      const inside = outcome ? `<${outcome} message="${xml(message)}">${xml(fix)}</${outcome}>` : '';
      return `    <testcase classname="${suite}" name="${xml(name)}" file="${xml(file)}">${inside}</testcase>`;
    }),
    '  </testsuite>',
  ]);
  const all = counts(suites.flatMap(({ cases }) => cases));
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuites name="demofly check" ${all}>`];
  return [...head, ...lines, '</testsuites>', ''].join('\n');
}

export function writeReports(dir: string, found: DemoCheck[], evidence: Map<StepCheck, Evidence>): ReportFiles {
  const files = {
    html: resolve(dir, 'report.html'),
    markdown: resolve(dir, 'report.md'),
    junit: resolve(dir, 'junit.xml'),
  };
  const demos = mapStrings(found, redact);
  writeAtomic(
    files.html,
    htmlReport(demos, (demo, step) => evidence.get(found[demo]!.steps[step]!)),
  );
  writeAtomic(files.markdown, markdownReport(demos));
  writeAtomic(files.junit, junitReport(demos));
  return files;
}
