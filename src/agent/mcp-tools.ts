import * as z from 'zod';
import { PERSONA_NAMES } from '../project/settings/index.js';

/** A command, as an MCP tool. Inputs become its flags, apart from the `positional` ones. */
export interface Tool {
  description: string;
  input: z.ZodRawShape;
  positional?: string[];
  readOnly?: boolean;
}

const text = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);
const flag = (description: string): z.ZodOptional<z.ZodBoolean> => z.boolean().optional().describe(description);

const name = z.string().describe("The demo's name, which is its folder under demos/");
const scene = text('Only this scene, such as scene-2');
const lang = text('A language code, for the version told by narration.<lang>.md');
const variant = text('One of the variants in demo.yaml');
const noBuild = flag('Stop once the source files are there, without making the video');
const allowWrites = flag('Let the draft save data in the app; only if the user agreed to that');
const onDemo = { positional: ['name'] };

export const TOOLS: Record<string, Tool> = {
  status: {
    ...onDemo,
    description: 'Where a demo stands: what is stale, what last failed, and the next step with its template and rules.',
    input: { name: name.optional(), lang },
    readOnly: true,
  },
  list: { description: 'Every demo, with its phase and next step.', input: {}, readOnly: true },
  create: {
    ...onDemo,
    description:
      'Starts a demo from an app, or resumes one from its first missing file. Stops with `waiting` at the proposal.',
    input: {
      name,
      url: text('The app: an address, or a path to an HTML file or a folder'),
      about: text('What the demo should show, and to whom'),
      persona: z.enum(PERSONA_NAMES).optional(),
      yes: flag('Approve the proposal unseen; only if the user asked for that'),
      allowWrites,
      noBuild,
    },
  },
  approve: {
    ...onDemo,
    description: 'Approves proposal.md, once the user has agreed to it, then drafts and builds the rest.',
    input: {
      name,
      noDraft: flag('Only record the approval, to write the narration and actions yourself'),
      allowWrites,
      noBuild,
    },
  },
  import: {
    positional: ['file'],
    description:
      'Makes a demo from a Playwright test, a Chrome Recorder file, a terminal recording or a screen recording.',
    input: {
      file: z.string().describe('The file to convert'),
      name: text("The new demo's name; by default, the file's"),
      url: text('Where the app is, in place of the address that the file opens'),
      markers: text('For a screen recording: times and what happens at them, like "3s Save; 0:07 Send"'),
    },
  },
  probe: {
    positional: ['subject'],
    description:
      "Lists a page's interactive elements as unique targets to paste into actions.yaml. With `scene`, replays the " +
      'demo against the app up to the start of that scene, or to its `end`.',
    input: {
      subject: z.string().describe("An address, an HTML file, or a demo's name"),
      scene: text('Such as scene-2'),
      end: flag("After the scene's last step"),
      step: z.int().min(0).optional().describe("After this many of the scene's steps"),
      all: flag('Also headings, regions and text'),
    },
  },
  schema: {
    positional: ['which'],
    description: 'The JSON Schema of demo.yaml (settings) or of actions.yaml (actions).',
    input: { which: z.enum(['settings', 'actions']) },
    readOnly: true,
  },
  lint: {
    ...onDemo,
    description: "Checks the story's pacing, wording and shape, and that the actions' phrases are in it. No browser.",
    input: { name, lang },
    readOnly: true,
  },
  verify: {
    ...onDemo,
    description: 'Tries every step against the app, without video or voice.',
    input: { name, scene },
  },
  check: {
    ...onDemo,
    description: 'Replays demos against the app as it is now, and says which no longer run or no longer look the same.',
    input: { name: name.optional(), update: flag('Record what has changed again, and render it') },
  },
  repair: {
    ...onDemo,
    description:
      'Mends steps whose targets the app has renamed or moved, proves that by a replay, and stops with `waiting` and the diff. ' +
      'The steps really happen in each replay, so demo.yaml should reset the data, as in `before: npm run db:seed`.',
    input: { name, yes: flag('Write the change to actions.yaml; once the user has seen the diff, or asked for that') },
  },
  frames: {
    ...onDemo,
    description: 'Returns labelled contact sheets of each step as the video will show it. Records first if need be.',
    input: { name, scene, lang, variant },
  },
  generate: {
    ...onDemo,
    description: 'Builds what is missing or stale, up to the finished video. Can take minutes.',
    input: {
      name,
      until: z.enum(['audio', 'timestamps', 'record', 'align']).optional().describe('Stop after this stage'),
      force: flag('Redo built stages, as after a change in the app'),
      scene: text('With force: only this scene'),
      format: text('Outputs, such as mp4,gif,9:16'),
      variant,
      voice: text("A voice for this run, in place of the demo's"),
      lang,
    },
  },
};
