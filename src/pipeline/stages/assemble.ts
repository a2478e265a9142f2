import { basename } from 'node:path';
import { alteredExtraImages, extraImagesAreWhole } from '../../render/formats/extra-images.js';
import { findFonts } from '../../render/look/fonts.js';
import { resolveStyle } from '../../render/look/style.js';
import { mixInputs } from '../../render/mix/index.js';
import { endsWhole, listOutputs } from '../../render/outputs.js';
import { findLayer } from '../../render/remotion/layer.js';
import { findRemotion } from '../../render/remotion/packages.js';
import { demoLanguage } from '../../voice/choose-voice.js';
import { backUp } from '../backups.js';
import { sameCode, untilAvailable } from '../conditions.js';
import { cutFiles, cutInputs, loadCut } from '../cut.js';
import type { Stage } from '../stage.js';

/** Renders the cut into every format asked for. The first artifact is the first of those formats. */
export const assembleStage: Stage = {
  name: 'assemble',

  plan(build) {
    const { demo, options } = build;
    const { video, renderer, gif } = demo.settings;
    // A missing package should show before anything is recorded.
    if (renderer === 'remotion') findRemotion(demo);
    const { size, ...look } = resolveStyle(demo, video.size);
    const shared = { ...cutInputs(build), look, size, fps: video.fps };
    const optional = {
      video: { renderer, layer: findLayer(demo)?.hash },
      sound: { sound: options.audio !== false && mixInputs(demo) },
      gif: { gif },
      cta: { cta: demo.settings.cta },
      language: { language: demoLanguage(demo) },
    };
    const needs = cutFiles(build);
    let found: ReturnType<typeof findFonts> | undefined;
    const fontsNow = (): NonNullable<typeof found> => (found ??= findFonts(demo, loadCut(build)));
    const fonts = untilAvailable(
      'the installed fonts',
      () => fontsNow().warnings.length > 0,
      () => fontsNow().fonts.map(({ file }) => basename(file)),
    );
    return listOutputs(demo).map(({ name, file, uses = [], ending }) => ({
      file,
      inputs: Object.assign({}, shared, ...uses.map((use) => optional[use])) as Record<string, unknown>,
      needs,
      conditions: {
        demofly: sameCode,
        ...((!ending || name === 'guide' || name === 'interactive') && { fonts: { ...fonts, sparesEdits: true } }),
      },
      isComplete: () => extraImagesAreWhole(demo, file),
      ...(ending && { isWhole: () => endsWhole(file, ending) }),
    }));
  },

  async run(build, todo, built) {
    const { assemble } = await import('../../render/assemble.js');
    const afterwards = todo
      .flatMap(({ file }) => alteredExtraImages(build.demo, file))
      .map((image) => backUp(build, image, { state: 'stale', reason: 'the images made with it were out of date' }));
    await assemble(build.demo, loadCut(build), {
      ...build.options,
      reporter: build.reporter,
      files: todo.map(({ file }) => file),
      onWritten: (file) => built(todo.find((artifact) => artifact.file === file)!),
    });
    for (const tell of afterwards) tell();
  },
};
