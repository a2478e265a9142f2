import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { argoProject } from './argo/project.mjs';
import { benchFraming } from './framing.mjs';
import { megabytes, printTable, seconds, stageTimes } from './markdown.mjs';
import { durationMs, plainX264 } from './video.mjs';
import { demoflyProject, note } from './workspace.mjs';

/** Lengthens a sentence of the first scene, so that everything after it moves. */
function reworded(story) {
  return { ...story, narration: story.narration.replace(/(<narration>[^.<]+)\./, '$1, once again.') };
}

function withChangedStep(story, { changedStep: { index, step } }) {
  const [id, scene] = Object.entries(story.actions).at(-1);
  const steps = scene.steps.with(index, { ...step, at: scene.steps.at(index).at });
  return { ...story, actions: { ...story.actions, [id]: { ...scene, steps } } };
}

/** In the order they run. Each starts from what the one before left. `builds` lists the slow stages that it must run. */
export const ROWS = {
  cold: { title: 'Cold', must: 1.6, aim: 1, voice: 'slt', builds: ['audio', 'record', 'assemble'] },
  step: {
    title: 'One step changed, in the last scene',
    must: 0.7,
    aim: 0.4,
    edit: withChangedStep,
    builds: ['record', 'assemble'],
  },
  voice: { title: 'New voice', must: 0.6, aim: 0.35, voice: 'rms', builds: ['audio', 'assemble'] },
  sentence: { title: 'One sentence changed', must: 0.25, aim: 0.1, edit: reworded, builds: ['audio', 'assemble'] },
  nothing: { title: 'Nothing changed', must: '0.25 s', aim: '0.15 s', inSeconds: true, builds: [] },
  remotion: {
    title: 'Remotion, new voice',
    must: 4,
    aim: 2,
    voice: 'awb',
    flags: ['--renderer', 'remotion'],
    builds: ['audio', 'assemble'],
  },
};

/** A row that did other work than its name says would be a wrong figure. */
function checkWork({ title, builds }, stages) {
  const built = stages.filter((stage) => ROWS.cold.builds.includes(stage.name) && stage.built.length > 0);
  const names = built.map(({ name }) => name).join(', ');
  if (names !== builds.join(', ')) throw new Error(`"${title}" built [${names}] and not [${builds.join(', ')}].`);
}

/** Results by row. Every row needs the cold one before it, so that runs even when it is not shown. */
async function runRows(label, project, app, ids, afterCold) {
  const results = {};
  let [story, voice] = [app.story, undefined];
  for (const [id, row] of Object.entries(ROWS)) {
    if (id !== 'cold' && !ids.includes(id)) continue;
    voice = row.voice ?? voice;
    if (row.edit) project.tell((story = row.edit(story, app)));
    const run = (results[id] = await project.generate('--voice', voice, ...(row.flags ?? [])));
    note(`${label}: ${row.title}: ${seconds(run.wallMs)} s${run.stages ? ` (${stageTimes(run.stages)})` : ''}`);
    if (run.stages) checkWork(row, run.stages);
    if (id === 'cold') await afterCold?.(run);
  }
  return results;
}

function folderBytes(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return files.reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
}

/** What a cold run's figures are set against, and the size of its takes. */
export async function describeVideo(video) {
  const videoMs = await durationMs(video);
  const takeMbPerMinute = folderBytes(join(dirname(video), 'scenes')) / 1e6 / (videoMs / 60_000);
  return { videoMs, takeMbPerMinute, x264Ms: (await plainX264(video)).wallMs };
}

/** The middle item, or the greater of the middle two. */
const medianBy = (items, key) => items.toSorted((a, b) => key(a) - key(b))[items.length >> 1];

function printResults(app, runs, peer, ids) {
  const { x264Ms, videoMs, takeMbPerMinute } = medianBy(runs, (run) => run.x264Ms);
  const cells = ids.map((id) => {
    const { title, must, aim, inSeconds } = ROWS[id];
    const figure = (wallMs, baseMs) => (inSeconds ? wallMs / 1000 : wallMs / baseMs);
    const show = (value) => value.toFixed(2) + (inSeconds ? ' s' : '');
    const all = runs.flatMap(({ rows, x264Ms: baseMs }) =>
      rows[id] ? [{ ...rows[id], value: figure(rows[id].wallMs, baseMs) }] : [],
    );
    const middle = medianBy(all, ({ value }) => value);
    return [
      title,
      must,
      aim,
      `**${show(middle.value)}**`,
      peer[id] ? show(figure(peer[id].wallMs, x264Ms)) : '–',
      all.map(({ value }) => value.toFixed(2)).join(', '),
      seconds(middle.wallMs),
      stageTimes(middle.stages),
      megabytes(Math.max(...all.map(({ pssMb }) => pssMb ?? 0))),
    ];
  });
  const head = ['Run', 'Must', 'Aim', 'demofly', 'Argo', 'Each run', 'Wall (s)', 'Of which (s)', 'Peak PSS (MB)'];
  printTable(app.title, head, cells);
  const argoMb = Math.max(0, ...Object.values(peer).map(({ pssMb }) => pssMb ?? 0));
  console.log(
    `The video lasts ${seconds(videoMs)} s, and plain x264 takes ${seconds(x264Ms)} s over it. ` +
      `Its takes hold ${takeMbPerMinute.toFixed(1)} MB a minute.${argoMb ? ` Argo peaks at ${megabytes(argoMb)} MB.` : ''}\n`,
  );
}

export async function benchSpeed(app, { folder, rows, runs: count, once, argo, argoRows, cli }) {
  const ids = Object.keys(ROWS).filter((id) => rows.includes(id));
  if (ids.length === 0) return;
  const runs = [];
  for (let number = 1; number <= count; number++) {
    const wanted = ids.filter((id) => number === 1 || !once.includes(id));
    if (wanted.length === 0) break;
    const cwd = join(folder, `speed-${number}`);
    const project = demoflyProject(cwd, app, app.story, {}, cli);
    const run = {};
    run.rows = await runRows(`${app.title}, run ${number}`, project, app, wanted, async ({ video }) => {
      Object.assign(run, await describeVideo(video));
      if (number === 1 && rows.includes('framing')) benchFraming([{ title: app.title, name: 'bench', cwd }]);
    });
    runs.push(run);
  }
  const peerIds = ids.filter((id) => argoRows.includes(id));
  const peer = argo && peerIds.length > 0 ? await runRows('Argo', argoProject(argo, app, app.story), app, peerIds) : {};
  printResults(app, runs, peer, ids);
}
