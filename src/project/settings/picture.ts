import * as z from 'zod';
import {
  COLOR_FORM,
  choiceField,
  colorField,
  flagField,
  listField,
  numberField,
  textField,
} from '../../util/fields.js';
import { watermarkField } from './marks.js';

export const TRANSITIONS = [
  'cut',
  'fade',
  'wipe',
  'slide-up',
  'slide-left',
  'zoom',
  'doorway',
  'swap',
  'cube',
] as const;
export type TransitionName = (typeof TRANSITIONS)[number];

export const PRESETS = ['aurora', 'midnight', 'sunset', 'lagoon', 'paper'] as const;
export type PresetName = (typeof PRESETS)[number];

export const FACE_POSITIONS = ['bottom-right', 'bottom-left', 'top-right', 'top-left'] as const;
export type FacePosition = (typeof FACE_POSITIONS)[number];

/** Settings that decide how a take is drawn. None of them makes a take stale. */
export const pictureSettings = {
  look: choiceField(['studio', 'plain']).default('studio'),
  preset: choiceField(PRESETS).optional().describe('The background and accent; aurora, or made from brand.color'),
  brand: z
    .strictObject({
      color: colorField.optional().describe('Highlights, clicks and the spoken word'),
      background: listField(colorField)
        .refine((colors) => colors.length > 0, COLOR_FORM)
        .optional()
        .describe('One colour, or a list for a gradient'),
      logo: z.string().min(1).optional().describe('A PNG, JPEG, WebP or SVG file, shown on title and closing cards'),
      watermark: watermarkField.optional(),
      font: z.string().min(1).optional().describe('A TTF, OTF, WOFF or WOFF2 file for all text'),
      headingFont: z.string().min(1).optional().describe('A font file for the titles of cards'),
    })
    .optional(),
  address: textField.optional().describe("Shown in the address bar in place of the app's real host"),
  camera: choiceField(['auto', 'manual']).optional().describe('manual moves for zoom steps only; auto in studio'),
  transition: choiceField(TRANSITIONS).default('fade').describe('Between scenes that do not share a page'),
  faceSize: numberField(0, 2).optional().describe('A multiple of the usual size of your face; 0 hides it'),
  facePosition: choiceField(FACE_POSITIONS).optional().describe('Where your face is, unless the action is there'),
  captions: flagField.default(true),
  keys: flagField.optional().describe('Badges for the keys of press steps; on in studio'),
  cursorSize: numberField(0, 3).default(1).describe('A multiple of the usual size; 0 hides the cursor'),
  motionBlur: flagField.optional().describe('Blurs fast moves of the camera and the cursor; on by default'),
};
