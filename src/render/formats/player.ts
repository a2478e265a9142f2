import { readFileSync } from 'node:fs';
import type { Cut, CutScene, CutWord } from '../../edit/cut.js';
import { packageFile } from '../../util/files.js';
import type { Size } from '../../util/geometry.js';
import { escapeAttribute, escapeMarkup, urlPath } from '../../util/markup.js';
import { listChapters, sceneTitle, splitSentences, joinCutWords } from '../story.js';
import type { Chapter, Subtitle } from '../subtitles.js';

export interface PlayerContent {
  cut: Cut;
  cues: Subtitle[];
  lang: string;
  size: Size;
  /** A CSS colour. */
  accent: string;
  /** The names of files beside the page. */
  video: string;
  poster: string;
}

const inSeconds = (ms: number): number => Math.ceil(ms) / 1000;
const seeksTo = (ms: number): string => `href="#t=${inSeconds(ms)}" data-start="${inSeconds(ms)}"`;
const template = (name: string): string => readFileSync(packageFile(`templates/player/${name}`), 'utf8');

function chapterItem({ title, startMs, endMs }: Chapter): string {
  const whole = Math.floor(startMs / 1000);
  const time = `<time datetime="PT${whole}S">${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}</time>`;
  return `<li><a ${seeksTo(startMs)} data-end="${inSeconds(endMs)}" dir="auto">${time} ${escapeMarkup(title)}</a></li>`;
}

function transcriptPart(scene: CutScene, fps: number): string {
  const at = (word: CutWord): number => (scene.startFrame * 1000) / fps + word.startMs;
  const span = (word: CutWord): string => `<span data-start="${inSeconds(at(word))}">${escapeMarkup(word.word)}</span>`;
  const links = splitSentences(scene.words).map(
    (words) => `${words[0]!.joined ? '' : '\n'}<a ${seeksTo(at(words[0]!))}>${joinCutWords(words, span)}</a>`,
  );
  return `<h3 dir="auto">${escapeMarkup(sceneTitle(scene))}</h3>\n<p dir="auto">${links.join('')}</p>`;
}

/** A page that needs nothing but the video and its poster, from a server or from disk. */
export function playerPage({ cut, cues, lang, size, accent, video, poster }: PlayerContent): string {
  const spoken = cut.scenes.filter((scene) => scene.words.length > 0);
  const summary = joinCutWords(splitSentences(spoken[0]?.words ?? [])[0] ?? []);
  const captions = cues.map((cue) => [cue.startMs / 1000, cue.endMs / 1000, escapeMarkup(cue.lines.join('\n'))]);
  const transcript = `<section id="transcript" aria-labelledby="transcript-title">
<h2 id="transcript-title" lang="en">Transcript</h2>
${spoken.map((scene) => transcriptPart(scene, cut.fps)).join('\n')}
</section>`;
  return `<!doctype html>
<html lang="${escapeAttribute(lang)}" style="--accent: ${escapeAttribute(accent)}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(cut.title)}</title>
<meta name="description" content="${escapeAttribute(summary)}">
<link rel="icon" href="data:,">
<style>
${template('player.css')}</style>
</head>
<body>
<main>
<h1 id="title" dir="auto">${escapeMarkup(cut.title)}</h1>
<div>
<video src="${urlPath(video)}" poster="${urlPath(poster)}" width="${size.width}" height="${size.height}"
  controls playsinline preload="metadata" aria-labelledby="title"></video>
<nav aria-label="Chapters"><ol>
${listChapters(cut).map(chapterItem).join('\n')}
</ol></nav>
</div>
${spoken.length > 0 ? transcript : ''}
</main>
<script id="captions" type="application/json">${JSON.stringify(captions)}</script>
<script type="module">
${template('player.js')}</script>
</body>
</html>
`;
}
