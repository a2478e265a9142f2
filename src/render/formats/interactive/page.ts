import { readFileSync } from 'node:fs';
import { inkOn } from '../../../picture/color.js';
import type { Theme } from '../../../picture/types.js';
import { packageFile } from '../../../util/files.js';
import type { Box, Size } from '../../../util/geometry.js';
import { escapeAttribute, escapeMarkup } from '../../../util/markup.js';

/** A step as the page's script reads it. Boxes are in the recorded page's CSS pixels. */
export interface PageStep {
  chapter: string;
  instruction: string;
  text: string;
  size: Size;
  /** Where the hotspot goes, and what the step changes. */
  box?: Box;
  changed?: Box;
  /** Addresses from the page. */
  picture: string;
  clip?: string;
  /** The clip goes on after this for as long as the voice does. */
  motionSeconds: number;
}

export interface PageContent {
  title: string;
  lang: string;
  theme: Theme;
  steps: PageStep[];
  hasVoice: boolean;
  closing: { title: string; text?: string; link?: { label: string; url: string } };
}

const template = (name: string): string => readFileSync(packageFile(`templates/interactive/${name}`), 'utf8');

const ICONS = {
  back: 'M15 5l-7 7 7 7',
  next: 'M9 5l7 7-7 7',
  voice: 'M4 9.5v5h3.5l4.5 4v-13l-4.5 4z',
  link: 'M10 14a4 4 0 0 0 5.7 0l3.3-3.3a4 4 0 0 0-5.7-5.7l-1 1M14 10a4 4 0 0 0-5.7 0L5 13.3A4 4 0 0 0 10.7 19l1-1',
};
const icon = (name: keyof typeof ICONS, more = ''): string =>
  `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[name]}"/>${more}</svg>`;

function chapterItems(steps: PageStep[]): string[] {
  const starts = steps.flatMap(({ chapter }, i) => (chapter === steps[i - 1]?.chapter ? [] : [i]));
  return starts.map((first, i) => {
    const count = (starts[i + 1] ?? steps.length) - first;
    const link = `<a href="#step-${first + 1}" data-first="${first}" data-count="${count}">`;
    return `<li>${link}<span dir="auto">${escapeMarkup(steps[first]!.chapter)}</span></a></li>`;
  });
}

function closingPart({ title, text, link }: PageContent['closing']): string {
  const button =
    link &&
    `<a id="cta" href="${escapeAttribute(link.url)}" target="_blank" rel="noopener" dir="auto">${escapeMarkup(link.label)}</a>`;
  return `<section id="closing" aria-labelledby="closing-title" hidden>
<h2 id="closing-title" tabindex="-1" dir="auto">${escapeMarkup(title)}</h2>
${text ? `<p dir="auto">${escapeMarkup(text)}</p>` : ''}
<div>${button ?? ''}<button id="again" type="button" lang="en">Start again</button></div>
</section>`;
}

/** A page that needs nothing but the pictures and clips beside it, from a server or from disk. */
export function interactivePage({ title, lang, theme, steps, hasVoice, closing }: PageContent): string {
  const colors = [
    `--accent: ${theme.accent}`,
    `--on-accent: ${inkOn(theme.accent)}`,
    `--ink: ${theme.ink}`,
    `--on-ink: ${inkOn(theme.ink)}`,
    `--ground: linear-gradient(135deg, ${[theme.gradient[0], ...theme.gradient].join(', ')})`,
  ];
  const waves =
    '<path class="on" d="M15.5 9a4 4 0 0 1 0 6M18 6a8 8 0 0 1 0 12"/><path class="off" d="M16 9.5l5 5m0-5l-5 5"/>';
  const voice = `<button id="voice" type="button" aria-pressed="false">${icon('voice', waves)}<span>Voice</span></button>`;
  const listed = steps.map(({ instruction, text }) => `<li>${escapeMarkup(`${instruction}. ${text}`)}</li>`);
  return `<!doctype html>
<html lang="${escapeAttribute(lang)}" style="${escapeAttribute(colors.join('; '))}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style>
${template('page.css')}</style>
</head>
<body>
<header>
<h1 dir="auto">${escapeMarkup(title)}</h1>
<div lang="en">
<span id="copied" role="status"></span>
${hasVoice ? voice : ''}
<button id="share" type="button">${icon('link')}<span>Copy link</span></button>
</div>
</header>
<main>
<noscript><ol>${listed.join('')}</ol></noscript>
<div id="stage">
<div id="window"><div id="screen"><img id="picture" alt="" draggable="false"><video id="clip" muted playsinline preload="none" hidden></video></div></div>
<button id="hotspot" type="button" lang="en" hidden><span id="instruction"></span></button>
</div>
${closingPart(closing)}
<section id="panel" aria-label="Step">
<div aria-live="polite" aria-atomic="true">
<p id="place"><span id="count" lang="en"></span><span id="chapter" dir="auto"></span></p>
<p id="sentence" dir="auto"></p>
</div>
<button id="back" type="button" aria-label="Back" lang="en">${icon('back')}</button>
<button id="next" type="button" aria-label="Next" lang="en">${icon('next')}</button>
</section>
</main>
<nav aria-label="Chapters"><ol>
${chapterItems(steps).join('\n')}
</ol></nav>
<script id="steps" type="application/json">${JSON.stringify(steps).replaceAll('<', '\\u003c')}</script>
<script type="module">
${template('layout.js')}
${template('page.js')}</script>
</body>
</html>
`;
}
