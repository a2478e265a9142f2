import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Demo } from '../project/demo.js';
import type { FormatName } from '../project/settings/output.js';
import { writeAtomic } from '../util/files.js';
import type { Size } from '../util/geometry.js';
import { demoLanguage } from '../voice/choose-voice.js';
import type { RenderJob } from './job.js';
import { toSrt, toVtt } from './subtitles.js';

/** One kind of file in recordings/. Listing outputs is cheap: each loads its code when it is written. */
export interface Output {
  stem: string;
  extension: string;
  /** What it depends on besides the cut and the look. */
  uses?: ('video' | 'sound' | 'gif' | 'language' | 'cta')[];
  /** Other outputs that it is made from or links to. */
  brings?: OutputName[];
  /** How a complete file ends, for those a user may edit. */
  ending?: RegExp;
  /** Replaces `file` whole or not at all. Returns any images that it wrote with it. */
  write(job: RenderJob, file: string): Promise<string[] | void>;
}

export type OutputName = FormatName | 'srt' | 'vtt';

/** As many pixels across as the main video has along its shorter side: 1080p gives 1080×1920 and 1080×1080. */
function reframed(stem: string, heightToWidth: number): Output {
  const outputSize = (main: Size): Size => {
    const width = Math.min(main.width, main.height);
    return { width, height: 2 * Math.round((width * heightToWidth) / 2) };
  };
  return {
    stem,
    extension: '.mp4',
    uses: ['video', 'sound'],
    write: async (job, file) =>
      (await import('./formats/mp4.js')).writeMp4(job, file, { size: outputSize(job.demo.settings.video.size) }),
  };
}

function animation(kind: 'gif' | 'webp'): Output {
  return {
    stem: 'final',
    extension: `.${kind}`,
    uses: ['video', 'gif'],
    write: async (job, file) => (await import('./formats/animation.js')).writeAnimation(job, file, kind),
  };
}

const LAST_CUE = /-->.*\r?\n(.+\r?\n)+\s*$/;

const OUTPUTS: Record<OutputName, Output> = {
  mp4: {
    stem: 'final',
    extension: '.mp4',
    uses: ['video', 'sound'],
    async write(job, file) {
      await (await import('./formats/mp4.js')).writeMp4(job, file);
      const hasStills = job.cut.scenes.some(({ steps }) => steps.some(({ action }) => action === 'screenshot'));
      return hasStills ? (await import('./formats/stills.js')).writeScreenshots(job) : [];
    },
  },
  srt: {
    stem: 'final',
    extension: '.srt',
    ending: LAST_CUE,
    write: async (job, file) => writeAtomic(file, toSrt(job.cues())),
  },
  vtt: {
    stem: 'final',
    extension: '.vtt',
    ending: LAST_CUE,
    write: async (job, file) => writeAtomic(file, toVtt(job.cues())),
  },
  webm: {
    stem: 'final',
    extension: '.webm',
    uses: ['video', 'sound'],
    write: async (job, file) => (await import('./formats/mp4.js')).writeWebm(job, file),
  },
  gif: animation('gif'),
  webp: animation('webp'),
  '9:16': reframed('final-9x16', 16 / 9),
  '1:1': reframed('final-1x1', 1),
  poster: {
    stem: 'poster',
    extension: '.png',
    write: async (job, file) => (await import('./formats/stills.js')).writePoster(job, file),
  },
  guide: {
    stem: 'guide',
    extension: '.md',
    ending: /\n$/,
    write: async (job, file) => (await import('./formats/guide.js')).writeGuide(job, file),
  },
  pdf: {
    stem: 'guide',
    extension: '.pdf',
    uses: ['language'],
    brings: ['guide'],
    write: async (job, file) => (await import('./formats/pdf.js')).writeGuidePdf(job, file),
  },
  html: {
    stem: 'index',
    extension: '.html',
    uses: ['language'],
    brings: ['poster'],
    ending: /<\/html>\s*$/,
    async write(job, file) {
      const { demo, cut } = job;
      const { size, style } = job.input().timeline;
      const [video, poster] = [basename(outputFile(demo, 'mp4')), basename(outputFile(demo, 'poster'))];
      const content = { cut, cues: job.cues(), lang: demoLanguage(demo), accent: style.theme.accent };
      writeAtomic(file, (await import('./formats/player.js')).playerPage({ ...content, size, video, poster }));
    },
  },
  interactive: {
    stem: 'interactive',
    extension: '/index.html',
    uses: ['sound', 'language', 'cta'],
    ending: /<\/html>\s*$/,
    write: async (job, file) => (await import('./formats/interactive/index.js')).writeInteractive(job, file),
  },
  otio: {
    stem: 'final',
    extension: '.otio',
    uses: ['video', 'sound'],
    ending: /\n}\s*$/,
    write: async (job, file) => (await import('./formats/otio.js')).writeOtio(job, file),
  },
};

export function outputFile(demo: Demo, name: OutputName): string {
  return demo.paths.output(OUTPUTS[name].stem, OUTPUTS[name].extension);
}

/** The formats asked for, what they bring and what is always made. Videos lead, so the first is always one. */
export function listOutputs(demo: Demo): (Output & { name: OutputName; file: string })[] {
  const asked = demo.settings.format;
  const names = new Set([
    ...asked,
    ...asked.flatMap((name) => OUTPUTS[name].brings ?? []),
    'mp4',
    'srt',
    'vtt',
  ] as const);
  const rank = (name: OutputName): number => (OUTPUTS[name].uses?.includes('video') && name !== 'otio' ? 0 : 1);
  return [...names]
    .sort((a, b) => rank(a) - rank(b))
    .map((name) => ({ ...OUTPUTS[name], name, file: outputFile(demo, name) }));
}

export function endsWhole(file: string, ending: RegExp): boolean {
  return ending.test(readFileSync(file, 'utf8').slice(-2000));
}
