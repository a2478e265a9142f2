import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { frames } from '../../agent/frames.js';
import { loadBuild } from '../../pipeline/build.js';
import { loadCut } from '../../pipeline/cut.js';
import { FINDING_KINDS, openFindings, saveReview } from '../../pipeline/review.js';
import type { Demo, DemoOptions } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { joinWords, wordsOf } from '../../story/words.js';
import { oneLine } from '../../util/text.js';
import type { Model } from './client.js';
import { NoImagesError } from './connection.js';
import { promptMessages } from './prompt.js';

/** A model's text is about to be printed in a terminal. */
const printable = (text: string): string => oneLine(text.replace(/\p{Cc}/gu, ' ')).slice(0, 400);

/** Has the model look at the finished cut. The video is made by now, so a review that fails only warns. */
export async function reviewCut(model: Model, demo: Demo, opening: DemoOptions, reporter: Reporter): Promise<void> {
  reporter.info(`Reviewing the video's frames with ${model.name}.`);
  try {
    const { sheets } = await frames(demo.name, opening);
    const build = loadBuild(demo);
    const ids = loadCut(build).scenes.map(({ id }) => id);
    const cells = sheets.flatMap((sheet) => sheet.cells);
    const scenes = build.narration.scenes.map((scene) => ({
      sceneId: scene.id,
      words: joinWords(wordsOf(scene)),
      pictures: cells
        .filter(({ sceneId }) => sceneId === scene.id)
        .map(({ number, label, at }) => ({ number, step: label, at })),
    }));
    const finding = z.strictObject({
      sceneId: z.enum(ids),
      kind: z.enum(FINDING_KINDS),
      message: z.string(),
      fix: z.string(),
    });
    const { findings } = await model.ask({
      task: 'review',
      needsImages: true,
      messages: promptMessages({
        templates: ['review'],
        brief: { about: demo.settings.about },
        data: { scenes },
        images: sheets.map(({ file }) => readFileSync(file)),
      }),
      schema: z.strictObject({ findings: z.array(finding).max(10) }),
    });
    saveReview(
      demo,
      findings.map((each) => ({ ...each, message: printable(each.message), fix: printable(each.fix) })),
    );
    for (const { message, fix, line } of openFindings(demo) ?? [])
      reporter.warn(`Review: ${message} ${fix}`, { file: demo.paths.narration, line });
    if (findings.length === 0) reporter.info('The review found nothing wrong.');
  } catch (error) {
    if (!(error instanceof DemoflyError)) throw error;
    if (error instanceof NoImagesError) saveReview(demo, []);
    reporter.warn(`The video was not reviewed. ${error.message} To look yourself: demofly frames ${demo.name}`);
  }
}
