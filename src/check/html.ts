import { readFileSync } from 'node:fs';
import { packageFile } from '../util/files.js';
import { escapeMarkup as text } from '../util/markup.js';
import { listFindings, type DemoCheck, type Evidence, type MarkedRow, type StepCheck } from './types.js';
import { stepDetail, failureText, findingLabel, headline, sourcePlace, tally, stepTitle } from './wording.js';

const asset = (name: string): string => readFileSync(packageFile(`templates/check/${name}`), 'utf8');
const badge = (status: string): string => `<span class="badge ${status}">${status}</span>`;
const image = (bytes: Buffer, type: string, role: string): string =>
  `<img class="${role}" alt="${role}" src="data:image/${type};base64,${bytes.toString('base64')}">`;

function screen(rows: MarkedRow[], caption: string): string {
  const lines = rows.map((row) =>
    row.map((cell) => (cell.differs ? `<mark>${text(cell.text)}</mark>` : text(cell.text))).join(''),
  );
  return `<figure><figcaption>${caption}</figcaption><pre>\n${lines.join('\n').trimEnd()}</pre></figure>`;
}

function comparison(evidence: Evidence): string {
  if (evidence.kind === 'terminal')
    return `<div class="pair">${screen(evidence.before, 'Recorded')}${screen(evidence.after, 'Now')}</div>`;
  const after = image(evidence.after, 'webp', 'after');
  return `<div class="pair">
<figure><figcaption><span>Recorded</span><span>Now</span></figcaption>
<div class="stack slider">${after}${image(evidence.before, 'webp', 'before')}<i></i>
<input type="range" min="0" max="100" step="0.5" value="50" aria-label="Move between the recorded picture and the new one"></div></figure>
<figure><figcaption>Differences</figcaption>
<div class="stack marked">${after}${image(evidence.overlay, 'png', 'differences')}</div></figure>
</div>`;
}

function finding(step: StepCheck, evidence: Evidence | undefined): string {
  return `<article><h3>${badge(findingLabel(step))} ${text(stepTitle(step))} <code>${text(sourcePlace(step))}</code></h3>
<p>${text(stepDetail(step))}</p>${step.fix ? `<p class="note">${text(step.fix)}</p>` : ''}
${evidence ? comparison(evidence) : ''}</article>`;
}

function section(demo: DemoCheck, evidenceOf: (step: number) => Evidence | undefined): string {
  const { name, status, steps, error, threshold } = demo;
  const rows = steps.map(
    (step) => `<tr><td>${badge(step.status)}<td>${text(stepTitle(step))}<td class="note">${text(stepDetail(step))}`,
  );
  return `<section><h2>${text(name)} ${badge(status)}</h2>
${error ? `<p>${text(failureText(error))}</p><p class="note">${text(error.fix ?? '')}</p>` : ''}
${steps.length > 0 ? `<details><summary>Steps: ${tally(steps)}. The threshold is ${threshold}%.</summary><table>${rows.join('\n')}</table></details>` : ''}
${listFindings(steps)
  .map((step) => finding(step, evidenceOf(steps.indexOf(step))))
  .join('')}</section>`;
}

/** One page with its pictures inside it, so that it can be attached to anything. */
export function htmlReport(
  demos: DemoCheck[],
  evidenceOf: (demo: number, step: number) => Evidence | undefined,
): string {
  const order = ['broken', 'changed', 'updated', 'unchecked', 'true'];
  const sections = demos
    .map((demo, i) => ({ rank: order.indexOf(demo.status), html: section(demo, (step) => evidenceOf(i, step)) }))
    .sort((a, b) => a.rank - b.rank);
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${headline(demos)}</title>
<style>${asset('report.css')}</style>
<h1>${headline(demos)}</h1>
${sections.map(({ html }) => html).join('\n')}
<script>${asset('report.js')}</script>
</html>
`;
}
