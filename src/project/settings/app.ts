import * as z from 'zod';
import {
  choiceField,
  durationField,
  flagField,
  listField,
  numberField,
  sizeField,
  textField,
} from '../../util/fields.js';
import { toPattern } from '../../util/patterns.js';
import { variablesIn } from '../../util/secrets.js';
import { isCssSelector } from '../../util/selectors.js';

const pattern = z.string().refine((text) => {
  try {
    return !/^\/.+\/[a-z]*$/s.test(text) || toPattern(text) !== undefined;
  } catch {
    return false;
  }
}, 'It is not a valid regular expression.');

// The entry is not repeated in the message, since it may be the very text to hide.
const maskEntry = pattern.refine(
  (text) => /^\/.+\/[a-z]*$/s.test(text) || variablesIn(text).length > 0 || isCssSelector(text),
  "An entry is a CSS selector (.api-key), a /pattern/ or a ${VARIABLE}. To cover a text, write it between slashes; Playwright's own selectors do not work here.",
);

/** Playwright's names. */
const PERMISSIONS = [
  'accelerometer',
  'ambient-light-sensor',
  'background-sync',
  'camera',
  'clipboard-read',
  'clipboard-write',
  'geolocation',
  'gyroscope',
  'local-fonts',
  'local-network-access',
  'magnetometer',
  'microphone',
  'midi',
  'midi-sysex',
  'notifications',
  'payment-handler',
  'screen-wake-lock',
  'storage-access',
] as const;

/** JavaScript would take 30 February for 2 March. */
function isRealDay(date: string): boolean {
  const day = date.slice(0, 10);
  return Number.isNaN(Date.parse(day)) || new Date(day).toISOString().startsWith(day);
}

const mock = z.strictObject({
  url: z.string().describe('A path such as /api/user, or a glob such as **/api/*'),
  method: z.string().optional(),
  status: numberField(200, 599).default(200),
  json: z.unknown().optional(),
  body: z.string().optional(),
  file: z.string().optional(),
  headers: z.record(z.string(), textField).optional(),
  delay: durationField(0, 60_000, 'ms').optional(),
});

/** Settings that reach the app. Their `${VARIABLES}` are read only when it is opened, so a re-cut needs none of them. */
export const appSettings = {
  url: z.string().min(1).optional().describe('The app: a URL, or a path to an HTML file or a folder'),
  server: z
    .strictObject({
      command: z.string(),
      cwd: z.string().optional(),
      env: z.record(z.string(), textField).optional(),
      timeout: durationField(1000, 600_000).default(60_000),
    })
    .optional()
    .describe('Started if the URL does not answer, and stopped afterwards'),
  before: z.string().optional().describe('A command that seeds data before recording'),
  login: z
    .strictObject({ start: z.string().optional(), steps: z.array(z.unknown()) })
    .optional()
    .describe('Steps done once, off camera; the session is saved and reused'),
  storageState: z.string().optional().describe('A Playwright storage state file'),
  httpCredentials: z
    .strictObject({ username: textField, password: textField })
    .optional()
    .describe("For HTTP authentication; sent to the app's origin only"),
  headers: z.record(z.string(), textField).optional().describe("Added to requests to the app's origin only"),
  mocks: z.array(mock).optional(),
  har: z.string().optional().describe('A HAR file to answer requests from'),
  hide: listField(z.string()).optional().describe('CSS selectors of things that are never shown'),
  mask: listField(maskEntry).optional().describe('CSS selectors, /patterns/ or ${VARIABLES} to cover before capture'),
  allow: listField(pattern)
    .optional()
    .describe('Variable names, texts or /patterns/ that may be seen although they look secret'),
};

/** Settings of the browser that records. */
export const browserSettings = {
  viewport: sizeField(120, 4096).optional().describe("CSS pixels; 1280x720, or the device's"),
  device: z.string().optional().describe('A Playwright device name, such as iPhone 15'),
  colorScheme: choiceField(['light', 'dark']).optional(),
  locale: z.string().optional(),
  timezone: z.string().optional(),
  date: z
    .string()
    .refine(
      (text) => /^\d{4}-\d\d-\d\d/.test(text) && !Number.isNaN(Date.parse(text)),
      'Write it like 2026-10-31 or 2026-10-31T09:00:00Z.',
    )
    .refine(isRealDay, 'That month has no such day.')
    .optional()
    .describe("Where the page's clock starts"),
  permissions: listField(choiceField(PERMISSIONS)).optional().describe('Granted to pages; the clipboard always is'),
  geolocation: z
    .strictObject({
      latitude: numberField(-90, 90),
      longitude: numberField(-180, 180),
      accuracy: numberField(0, 1e7).optional().describe('Metres'),
    })
    .optional()
    .describe('Where the browser says it is; this grants the permission too'),
  userAgent: z.string().min(1).optional().describe("In place of Chrome's, or the device's"),
  scrollbars: flagField.optional().describe('Show scrollbars, which are hidden by default'),
  dialog: choiceField(['accept', 'dismiss'])
    .optional()
    .describe('How to answer a dialog that its step has no `dialog` for; accept by default'),
  capture: choiceField(['stepped', 'realtime']).default('stepped'),
  timeout: durationField(100, 600_000).default(10_000).describe('How long a step looks for its target'),
  browser: z.string().optional().describe('The Chrome or Chromium program to use'),
  ignoreHttpsErrors: flagField.optional(),
};
