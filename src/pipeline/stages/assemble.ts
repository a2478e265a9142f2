import { PAINTER_VERSION, resolveStyle } from '../../render/look/style.js';
import { alteredExtraImages, extraImagesAreWhole } from '../../render/formats/extra-images.js';
import { mixInputs } from '../../render/mix/index.js';
import { RENDER_VERSION, endsWhole, listOutputs } from '../../render/outputs.js';
import { findLayer } from '../../render/remotion/layer.js';
import { findRemotion } from '../../render/remotion/packages.js';
import { backUp } from '../backups.js';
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
    const shared = { ...cutInputs(build), look, size, fps: video.fps, demofly: [RENDER_VERSION, PAINTER_VERSION] };
    const optional = {
      video: { renderer, layer: findLayer(demo)?.hash },
      sound: { sound: options.audio !== false && mixInputs(demo) },
      gif: { gif },
    };
    const needs = cutFiles(build);
    return listOutputs(demo).map(({ file, uses = [], ending }) => ({
      file,
      inputs: Object.assign({}, shared, ...uses.map((name) => optional[name])) as Record<string, unknown>,
      needs,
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
