import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { findBrowser } from '../../dist/record/browser.js';
import { measure } from '../measure.mjs';
import { installInto, writeFiles } from '../workspace.mjs';

const require = createRequire(import.meta.url);
const VERSION = '0.38.0';
/** Steps that only draw on the video, which Argo's runs leave out. */
const MARKS = ['arrow', 'note', 'lowerThird'];

export const ARGO_NOTES = `Argo is \`@argo-video/cli\` ${VERSION}, run as \`argo pipeline\` with its default export settings (x264 \`slow\`, CRF 16) and the
\`jpeg-stitch\` capture that its README recommends. It draws less than demofly: no cursor, highlights, captions or camera. Substitutions:

- Voice: the same Flite voices as demofly, through Argo's engine interface. Its own, Kokoro, downloads a model.
- Word times: a step starts at its phrase's share of the scene's text. Argo's \`atWord\` downloads Whisper.
- Browser: the one demofly uses, given as \`executablePath\`.
- Scale: a 1920×1080 viewport with CSS \`zoom: 1.5\`, since its scale factor must be whole. Both tools capture the same layout and pixels.
- Steps: Playwright calls. A scroll is eased over 1.5 s in the page.
`;

export const zoomPage = "addEventListener('DOMContentLoaded', () => { document.documentElement.style.zoom = 1.5; })";

export async function installArgo(work) {
  const folder = join(work, 'argo');
  const { version } = require('@playwright/test/package.json');
  await installInto(folder, [`@argo-video/cli@${VERSION}`, `@playwright/test@${version}`, `playwright@${version}`]);
  return folder;
}

/** A demofly story as Argo's scenes. Silences become pause tags, which voice.mjs honours. */
function translate({ narration, actions }) {
  return narration
    .split(/^## Scene .*/m)
    .slice(1)
    .map((section, index) => {
      const scene = `scene-${index + 1}`;
      const text = [...section.matchAll(/<narration>(.*?)<\/narration>|\(silence — ([\d.]+)s/gs)]
        .map(([, said, seconds]) => said?.replace(/\[(?!pause).*?\]/g, '') ?? `[pause: ${seconds}s]`)
        .join(' ');
      const share = (phrase) => (phrase ? text.toLowerCase().indexOf(phrase.toLowerCase()) / text.length : 0);
      const { start, steps } = actions[scene];
      const acted = steps.filter((step) => !MARKS.some((mark) => mark in step));
      return { scene, text, start, steps: acted.map((step) => ({ ...step, share: share(step.at) })) };
    });
}

/** The same shape as `demoflyProject`, starting from nothing built. */
export function argoProject(folder, app, story) {
  for (const built of ['.argo', 'videos']) rmSync(join(folder, built), { recursive: true, force: true });
  const own = (name) => readFileSync(new URL(name, import.meta.url));
  writeFiles(folder, { 'demos/bench.demo.ts': own('script.mjs'), 'voice.mjs': own('voice.mjs') });

  function tell(told) {
    const scenes = translate(told);
    writeFiles(folder, {
      'demos/bench.scenes.json': JSON.stringify(scenes.map(({ scene, text }) => ({ scene, text }))),
      'plan.json': JSON.stringify({ scenes, zoomPage, browser: findBrowser(), storageState: app.storageState }),
    });
  }
  tell(story);

  return {
    tell,
    async generate(_flag, voice) {
      const flite = new URL('../../dist/voice/flite/speak.js', import.meta.url).href;
      writeFiles(folder, {
        'argo.config.mjs': `import { defineConfig } from '@argo-video/cli';
import { fliteEngine } from './voice.mjs';
export default defineConfig({
  baseURL: ${JSON.stringify(app.url)},
  tts: { defaultVoice: ${JSON.stringify(voice)}, engine: fliteEngine(${JSON.stringify(flite)}) },
  video: { captureMode: 'jpeg-stitch' },
});`,
      });
      const cli = join(folder, 'node_modules/@argo-video/cli/bin/argo.js');
      const run = await measure(process.execPath, [cli, 'pipeline', 'bench'], { cwd: folder });
      return { ...run, video: join(folder, 'videos/bench.mp4') };
    },
  };
}
