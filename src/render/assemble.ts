import type { Cut } from '../edit/cut.js';
import type { Demo } from '../project/demo.js';
import { trimRenderCache } from './cache.js';
import { noteExtraImages } from './formats/extra-images.js';
import { RenderJob, type RenderOptions } from './job.js';
import { listOutputs } from './outputs.js';

export interface AssembleOptions extends RenderOptions {
  /** Only these of the demo's outputs. */
  files?: string[];
  onWritten?: (file: string) => void;
}

/** Makes a demo's outputs from its cut. */
export async function assemble(demo: Demo, cut: Cut, options: AssembleOptions): Promise<void> {
  if (demo.settings.layer !== undefined && demo.settings.renderer !== 'remotion') {
    options.reporter.warn('The layer is left out: only the remotion renderer draws it.', demo.locate(['layer']));
  }
  const outputs = listOutputs(demo).filter(({ file }) => options.files?.includes(file) ?? true);
  // The main video and its subtitles come first, so that they are kept if another format fails.
  const rank = ({ name }: { name: string }): number => -['vtt', 'srt', 'mp4'].indexOf(name);
  const job = new RenderJob(demo, cut, options);
  try {
    for (const output of outputs.sort((a, b) => rank(a) - rank(b))) {
      noteExtraImages(demo, output.file, (await output.write(job, output.file)) ?? []);
      options.onWritten?.(output.file);
    }
  } finally {
    await job.close();
  }
  trimRenderCache(demo);
}
