import { dirname, join } from 'node:path';
import { startsWithHost } from '../../../actions/mistaken-values.js';
import { phraseIn } from '../../../actions/anchors.js';
import { sizeToBox } from '../../../picture/maths.js';
import { writeAtomic } from '../../../util/files.js';
import { intersection, union, type Box } from '../../../util/geometry.js';
import { hashFile } from '../../../util/hash.js';
import { demoLanguage } from '../../../voice/choose-voice.js';
import type { RenderJob } from '../../job.js';
import { writeMix } from '../../mix/index.js';
import { StepPainter } from './media.js';
import { interactivePage, type PageContent, type PageStep } from './page.js';
import { listClickSteps, type ClickStep } from './steps.js';

/** The page and the picture that it opens on stay under this together, whichever step a link names. */
const FIRST_VIEW_BYTES = 290_000;
const LEAST_PICTURE_BYTES = 40_000;

/** An address as people write it on a card, such as `acme.example/start`. */
function asAddress(text = ''): string | undefined {
  const isAddress =
    /^https?:\/\/\S+$/i.test(text) ||
    (/^\S+$/.test(text) && (startsWithHost(text) || /^[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/|$)/.test(text)));
  const url = /^https?:/i.test(text) ? text : `https://${text}`;
  return isAddress && URL.canParse(url) ? url : undefined;
}

/** The `cta` setting, or else what the closing card and the address bar show. The app's real address may be private. */
function describeClosing({ demo, cut }: RenderJob): PageContent['closing'] {
  const { cta, address } = demo.settings;
  const card = cut.scenes.findLast((scene) => scene.card?.kind === 'closing')?.card;
  const onCard = asAddress(card?.subtitle);
  const url = cta?.url ?? onCard ?? asAddress(address);
  const label = cta?.label ? phraseIn(cta.label, demo.lang) : onCard && !cta ? card!.subtitle! : 'Try it yourself';
  return {
    title: card?.title ?? cut.title,
    text: onCard ? undefined : card?.subtitle,
    link: url ? { label, url } : undefined,
  };
}

function describeStep(step: ClickStep, fps: number): Omit<PageStep, 'size' | 'picture'> {
  const { scene, chapter, instruction, text, own, played, motionFrames } = step;
  const box = own?.box && intersection(own.box, sizeToBox(scene.viewport));
  const changed = played.reduce<Box | undefined>((all, each) => (each.changed ? union(all, each.changed) : all), box);
  return { chapter, instruction, text, box, changed, motionSeconds: Math.max(0, motionFrames.length - 1) / fps };
}

/** Writes the click-through's page, and returns the pictures and clips that it wrote beside it. */
export async function writeInteractive(job: RenderJob, file: string): Promise<string[]> {
  const { demo, cut } = job;
  const input = job.input();
  const steps = listClickSteps(cut);
  const hasVoice = steps.some(({ speech }) => speech) && (await job.wav()) !== undefined;
  const voice = hasVoice ? join(job.scratch, 'interactive-voice.wav') : undefined;
  if (voice) await writeMix(demo, cut, voice, 'voice');
  const content = { title: cut.title, lang: demoLanguage(demo), theme: input.timeline.style.theme, hasVoice };
  const page = (listed: PageStep[]): string =>
    interactivePage({ ...content, closing: describeClosing(job), steps: listed });

  const listed = steps.map((step): PageStep => ({
    ...describeStep(step, cut.fps),
    size: step.scene.viewport,
    picture: '',
  }));
  const maxBytes = Math.max(
    LEAST_PICTURE_BYTES,
    FIRST_VIEW_BYTES - Buffer.byteLength(page(listed)) - 70 * steps.length,
  );
  const files: string[] = [];
  const progress = job.reporter.progress('Click-through');
  let painter: StepPainter | undefined;
  try {
    for (const [i, step] of steps.entries()) {
      if (step.scene !== steps[i - 1]?.scene) painter = new StepPainter(input, step.scene.id);
      const save = async (extension: string, write: (path: string) => Promise<void>): Promise<string> => {
        const name = `step-${String(i + 1).padStart(2, '0')}${extension}`;
        files.push(join(dirname(file), name));
        await write(files.at(-1)!);
        // A browser that has an earlier build's file must not show it under this build's hotspot.
        return `${name}?${hashFile(files.at(-1)!)!.slice(0, 8)}`;
      };
      const entry = listed[i]!;
      entry.size = painter!.timeline.cut.scenes[0]!.viewport;
      entry.picture = await save('.webp', async (path) => writeAtomic(path, await painter!.picture(step, maxBytes)));
      if (step.motionFrames.length > 0 || (voice && step.speech))
        entry.clip = await save('.mp4', (path) => painter!.clip(step, job.ffmpeg, path, voice));
      progress.update((i + 1) / steps.length);
    }
  } finally {
    progress.done();
  }
  writeAtomic(file, page(listed));
  return files;
}
