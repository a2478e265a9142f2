import { join } from 'node:path';
import { serve } from './apps.mjs';
import { RUN_HEAD, printTable, runCells } from './markdown.mjs';
import { FPS, durationMs, greyFrames, lastOnsetMs } from './video.mjs';
import { demoflyProject, note } from './workspace.mjs';

/** Turns black the moment it is pressed, which no cursor, ripple or camera move can be mistaken for. */
const FLASH_PAGE = `<!doctype html><title>Flash</title><body style="margin: 0">
<button style="width: 100vw; height: 100vh; border: 0; background: white; font-size: 40px"
  onpointerdown="this.style.background = 'black'">Flash</button>`;

const LAST_WORDS = 'That was the whole story, and only one step is left. [pause: 1.5s] Action! [pause: 1s]';

/** The example, `rounds` times over. Each sentence ends in its round's number, so no cache can serve a repeat. */
function repeated({ narration, actions }, rounds, flashUrl) {
  const spoken = narration.split(/^## Scene .*/m).slice(1);
  const scenes = Array.from({ length: rounds }, (_, round) =>
    spoken.map((text, index) => ({
      text: text.replace(/<narration>.*?<\/narration>/gs, (said) =>
        said.replace(/[.?!](?=[ <])|,(?= \[)/g, ` in round ${round + 1}$&`),
      ),
      actions: structuredClone(actions[`scene-${index + 1}`]),
    })),
  ).flat();
  scenes[scenes.length - 1] = {
    text: `\n\n<narration>${LAST_WORDS}</narration>\n`,
    actions: { start: flashUrl, steps: [{ click: 'Flash', at: 'action' }] },
  };
  return {
    narration: scenes.map(({ text }, index) => `## Scene ${index + 1}${text}\n`).join(''),
    actions: Object.fromEntries(scenes.map((scene, index) => [`scene-${index + 1}`, scene.actions])),
  };
}

/** The frame in which the page reacts, less the sample at which the word begins, both from the decoded file. */
async function lastActionOffsetMs(video, videoMs) {
  const from = Math.floor(videoMs / 1000) - 6;
  const frames = await greyFrames(video, from);
  const brightness = frames.map((frame) => frame.reduce((sum, value) => sum + value, 0) / frame.length);
  const flash = brightness.findIndex((level, index) => index > 0 && brightness[index - 1] - level > 60);
  if (flash < 0) throw new Error(`The page does not react at the end of ${video}.`);
  return (flash / FPS) * 1000 - (await lastOnsetMs(video, from));
}

export async function benchLong(app, { folder, rounds }) {
  const flash = await serve((_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(FLASH_PAGE));
  const rows = [];
  try {
    for (const count of new Set([1, rounds])) {
      const story = repeated(app.story, count, flash.url);
      const scenes = Object.keys(story.actions).length;
      note(`demofly: ${scenes} scenes`);
      const run = await demoflyProject(join(folder, `long-${count}`), app, story, { leadIn: 0 }).generate();
      const videoMs = await durationMs(run.video);
      rows.push([scenes, ...runCells({ ...run, videoMs }), Math.round(await lastActionOffsetMs(run.video, videoMs))]);
    }
  } finally {
    flash.stop();
  }
  printTable('Length: cold runs', ['Scenes', ...RUN_HEAD, 'Last action after its word (ms)'], rows);
}
