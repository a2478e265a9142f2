// Change this, and exactly these files go stale. The demo is in stale.test.ts: a page, a terminal, a later page, a
// card, an image and an independent page.
import { VERBS } from '../../src/take/verbs.js';

const PAGES = ['page', 'later', 'alone'];
/** What the first page leaves behind may be seen in the terminal too. */
const APP = [...PAGES, 'shell'];
const SHELL_ON = ['shell', 'later'];
const VIDEOS = ['final.mp4', 'final.gif'];
const OUTPUTS = [...VIDEOS, 'final.srt', 'final.vtt', 'index.html', 'poster.png'];
export const CUT = ['align', ...OUTPUTS];
const PAGE_ON = ['specs', 'page', 'shell', 'later'];
const NOTHING = [];

/** The new value, the files that it makes stale, and other settings that the demo needs both before and after. */
type SettingRow = [value: unknown, stale: string[], given?: object];

const openai = { voice: { provider: 'openai' } };
const music = { music: { file: 'a.txt' } };
const place = { geolocation: { latitude: 1, longitude: 1 } };
const user = { httpCredentials: { username: 'a', password: 'a' } };

/** A row for a setting also stands for those under it. */
export const SETTING_ROWS: Record<string, SettingRow> = {
  url: ['http://localhost:2', APP],
  'server.command': ['other', APP],
  'server.cwd': ['demos', APP],
  'server.env': [{ PLAN: 'pro' }, APP],
  'server.timeout': ['5s', NOTHING],
  before: ['seed', APP],
  'login.start': ['/in', APP, { login: { steps: [] } }],
  'login.steps': [[{ click: 'In' }], APP, { login: { steps: [] } }],
  storageState: ['a.txt', APP],
  'httpCredentials.username': ['b', PAGES, user],
  'httpCredentials.password': ['b', PAGES, user],
  headers: [{ 'x-plan': 'pro' }, PAGES],
  mocks: [[{ url: '/api', json: 1 }], PAGES],
  har: ['a.txt', PAGES],
  hide: ['.ad', PAGES],
  mask: ['.key', APP],
  allow: [['OTHER'], APP, { allow: ['CUSTOMER'] }],
  viewport: ['800x600', PAGES],
  device: ['iPhone 15', PAGES],
  colorScheme: ['dark', [...PAGES, ...OUTPUTS]],
  locale: ['fr-FR', PAGES],
  timezone: ['Europe/Paris', PAGES],
  date: ['2026-01-01', PAGES],
  permissions: ['camera', PAGES],
  'geolocation.latitude': [2, PAGES, place],
  'geolocation.longitude': [2, PAGES, place],
  'geolocation.accuracy': [2, PAGES, place],
  userAgent: ['Other', PAGES],
  scrollbars: [true, PAGES],
  dialog: ['dismiss', PAGES],
  capture: ['realtime', PAGES],
  timeout: ['5s', NOTHING],
  browser: ['chromium', NOTHING],
  ignoreHttpsErrors: [true, NOTHING],

  persona: ['hype', ['script', ...CUT]],
  leadIn: [-77, ['script', ...CUT]],
  'voice.provider': ['openai', ['audio']],
  'voice.name': ['rms', ['audio']],
  'voice.speed': [1.2, ['audio']],
  'voice.model': ['other', ['audio'], openai],
  'voice.baseUrl': ['http://localhost:3', ['audio'], openai],
  'voice.apiKey': ['key', NOTHING, openai],
  'voice.api': ['realtime', ['audio'], openai],
  'voice.instructions': ['Whisper it', ['audio'], openai],
  'voice.command': ['b {text} {output}', ['audio'], { voice: { provider: 'command', command: 'a {text} {output}' } }],
  'voice.options': [{ pitch: 2 }, ['audio'], openai],
  'voice.timeout': ['5s', NOTHING],
  'voice.concurrency': [1, NOTHING],
  'voice.fallback': ['rms', NOTHING],
  voices: [{ en: 'rms' }, ['audio']],
  ownVoice: [true, NOTHING],
  language: ['en-GB', ['audio', 'timestamps', 'index.html']],
  pronounce: [{ Open: 'oh pen' }, ['audio', 'timestamps']],
  aligner: ['whisper', ['timestamps']],
  'whisper.model': ['other', ['timestamps']],
  'whisper.baseUrl': ['http://localhost:3', ['timestamps']],
  'music.file': ['b.txt', ['final.mp4'], music],
  'music.volume': [-3, ['final.mp4'], music],
  'music.duck': [3, ['final.mp4'], music],
  'music.fadeIn': ['3s', ['final.mp4'], music],
  'music.fadeOut': ['3s', ['final.mp4'], music],
  'music.loop': [false, ['final.mp4'], music],
  sounds: [true, ['final.mp4']],

  look: ['plain', OUTPUTS],
  preset: ['paper', OUTPUTS],
  'brand.color': ['#123456', OUTPUTS],
  'brand.background': ['#123456', OUTPUTS],
  'brand.logo': ['a.svg', OUTPUTS],
  'brand.watermark': ['a.svg', OUTPUTS],
  'brand.font': ['a.woff2', OUTPUTS],
  'brand.headingFont': ['a.woff2', OUTPUTS],
  address: ['app.example', OUTPUTS],
  camera: ['manual', OUTPUTS],
  transition: ['wipe', OUTPUTS],
  captions: [false, OUTPUTS],
  keys: [false, OUTPUTS],
  faceSize: [2, OUTPUTS],
  facePosition: ['top-left', OUTPUTS],
  cursor: ['dot', OUTPUTS],
  cursorSize: [2, OUTPUTS],
  motionBlur: [false, OUTPUTS],
  // A page's take serves any smaller or slower video; test/e2e has the larger and faster ones.
  'video.size': ['640x360', ['image', ...OUTPUTS]],
  'video.fps': [15, ['image', ...OUTPUTS]],
  ffmpeg: ['ffmpeg', NOTHING],
  renderer: ['remotion', VIDEOS],
  layer: ['a.svg', VIDEOS, { renderer: 'remotion' }],
  format: [['gif', 'html', 'webm'], ['final.webm']],
  cta: ['https://b.example', ['index.html'], { format: ['interactive'] }],
  'gif.maxSize': ['1MB', ['final.gif']],
  'gif.width': [320, ['final.gif']],
  'gif.fps': [5, ['final.gif']],

  'terminal.theme': ['nord', OUTPUTS],
  'terminal.fontSize': [20, OUTPUTS],
  'terminal.title': ['Other', OUTPUTS],
  'terminal.shell': ['sh', SHELL_ON],
  'terminal.size': ['40x10', SHELL_ON],
  'terminal.cwd': ['temp', SHELL_ON],
  'terminal.prompt': ['>', SHELL_ON],
  'terminal.speed': ['10ms', ['shell']],
  'terminal.timeout': ['5s', NOTHING],

  about: ['Other', NOTHING],
  draft: [{ model: 'none', timeout: '5s', pages: 2, allow: '/x' }, NOTHING],
  push: [{ to: 'a', endpoint: 'b', region: 'c', url: 'd' }, NOTHING],
  sources: ['src/**', NOTHING],
  check: [{ threshold: 9, ignore: { x: 0, y: 0, width: 1, height: 1 } }, NOTHING],
  variants: [{ theme: 'dark' }, NOTHING],
};

/** Two values, and what the change from one to the other makes stale. */
type FieldRow = [from: unknown, to: unknown, stale: string[]];

const point = (x: number) => ({ x, y: 5 });
/** script.md names what each step acts on. */
const subject = (from: unknown, to: unknown): FieldRow => [from, to, ['script', ...PAGE_ON]];
const TARGET = subject('A', 'B');

/** By a step's key. */
export const STEP_ROWS: Record<string, FieldRow> = {
  ...Object.fromEntries(
    'click dblclick rightclick hover type write selectText paste select check uncheck drag slide wheel swipe longpress upload scroll goto wait'
      .split(' ')
      .map((verb) => [verb, TARGET]),
  ),
  press: subject('Enter', 'Tab'),
  watch: subject('1s', '2s'),
  history: subject('back', 'reload'),

  at: ['open', 'app', ['specs', 'script', ...CUT]],
  hold: ['1s', '2s', ['specs', ...CUT]],
  duration: ['1s', '2s', PAGE_ON],
  style: ['ring', 'spotlight', ['specs', ...OUTPUTS]],
  label: ['A', 'B', ['specs', ...OUTPUTS]],
  scale: [2, 3, ['specs', ...OUTPUTS]],

  timeout: ['1s', '2s', PAGE_ON],
  dialog: ['accept', 'dismiss', PAGE_ON],
  position: [point(1), point(2), PAGE_ON],
  toPosition: [point(1), point(2), PAGE_ON],
  via: [[point(1)], [point(2)], PAGE_ON],
  by: [point(1), point(2), PAGE_ON],
  modifiers: ['Shift', 'Alt', PAGE_ON],
  text: ['a', 'b', PAGE_ON],
  option: ['a', 'b', PAGE_ON],
  value: [1, 2, PAGE_ON],
  to: ['C', 'D', PAGE_ON],
  within: ['C', 'D', PAGE_ON],
  crop: ['C', 'D', PAGE_ON],
  mark: ['C', 'D', PAGE_ON],
  direction: ['left', 'right', PAGE_ON],
  state: ['visible', 'hidden', PAGE_ON],
  file: ['a.txt', 'b.txt', PAGE_ON],
};

const MARKED: FieldRow = ['A', 'B', ['specs', 'script', ...OUTPUTS]];

/** In place of those rows, for a mark on a page. Its take stays fresh unless its outline cannot place the target. */
export const MARK_ROWS: Record<string, FieldRow> = {
  ...Object.fromEntries(VERBS.map((verb) => [verb, MARKED])),
  crop: ['C', 'D', ['specs', ...OUTPUTS]],
  mark: ['C', 'D', ['specs', ...OUTPUTS]],
  timeout: ['1s', '2s', ['specs']],
  dialog: ['accept', 'dismiss', ['specs']],
};

const command = (from: unknown, to: unknown): FieldRow => [from, to, ['script', ...SHELL_ON]];

export const TERMINAL_STEP_ROWS: Record<string, FieldRow> = {
  ...Object.fromEntries(['run', 'type', 'wait', 'highlight', 'screenshot'].map((verb) => [verb, command('a', 'b')])),
  press: command('Enter', 'Tab'),
  watch: command('1s', '2s'),
  scroll: command(1, 2),
  hidden: command(false, true),
  zoom: ['a', 'b', ['script', ...CUT]],
  at: ['run', 'this', ['script', ...CUT]],
  hold: ['1s', '2s', CUT],
  style: ['ring', 'spotlight', OUTPUTS],
  label: ['A', 'B', OUTPUTS],
  scale: [2, 3, OUTPUTS],
  timeout: ['1s', '2s', NOTHING],
  speed: ['10ms', '20ms', ['shell']],
  exit: [0, 1, SHELL_ON],
  repeat: [1, 2, SHELL_ON],
  in: ['output', 'screen', SHELL_ON],
  state: ['visible', 'hidden', SHELL_ON],
  crop: ['a', 'b', SHELL_ON],
  mark: ['a', 'b', SHELL_ON],
};

/** The scene that is changed, and then as above. */
export const SCENE_ROWS: Record<string, [scene: string, ...FieldRow]> = {
  start: ['later', '/a', '/b', ['specs', 'later']],
  capture: ['page', 'stepped', 'realtime', PAGE_ON],
  setup: ['page', [{ click: 'A' }], [{ click: 'B' }], ['script', ...PAGE_ON]],
  steps: ['alone', [{ click: 'A' }], [{ click: 'B' }], ['script', 'specs', 'alone']],
  independent: ['later', false, true, ['later']],
  transition: ['later', 'wipe', 'cube', OUTPUTS],
  card: ['card', 'A', 'B', OUTPUTS],
};
