import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { megabytes, printTable, seconds, stageTimes } from './markdown.mjs';
import { execute, measure } from './measure.mjs';
import { describeVideo } from './speed.mjs';
import { ROOT, note } from './workspace.mjs';

export const GALLERY_APPS = readdirSync(join(ROOT, 'gallery/apps'));

/** One cold run of each app's demo. Unlike in the other tables, it includes starting the app. */
export async function benchGallery(names, folder, cli) {
  const rows = [];
  for (const name of names) {
    await execute(process.execPath, [join(ROOT, 'gallery/run.mjs'), name, '--install-only', '--dir', folder]);
    const options = { cwd: join(folder, name) };
    const run = await measure(process.execPath, [cli, 'generate', name, '--force', '--json'], options);
    const { video, stages } = JSON.parse(run.stdout);
    const { videoMs, x264Ms, takeMbPerMinute } = await describeVideo(video);
    note(`gallery: ${name}: ${seconds(run.wallMs)} s, and x264 ${seconds(x264Ms)} s`);
    rows.push([
      name,
      `**${(run.wallMs / x264Ms).toFixed(2)}**`,
      seconds(videoMs),
      seconds(run.wallMs),
      stageTimes(stages),
      megabytes(run.pssMb),
      takeMbPerMinute.toFixed(1),
    ]);
  }
  const head = ['App', 'Cold', 'Video (s)', 'Wall (s)', 'Of which (s)', 'Peak PSS (MB)', 'Takes (MB a minute)'];
  printTable('The gallery', head, rows);
}
