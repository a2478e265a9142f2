import type { Box } from '../../util/geometry.js';

export interface SeenControl {
  box: Box;
  text: string;
  /** Its address, classes and icon: whatever else hints at what it does. */
  hints: string;
  href?: string;
  /** A field's input type, `select` or `textarea`. */
  field?: string;
  placeholder?: string;
  filled: boolean;
  options?: string[];
  checked: boolean;
  /** For a slider: a value well away from the one it has. */
  range?: { further: number };
  /** It opens a menu or a list. */
  opens: boolean;
  /** Which form it belongs to, or -1. */
  form: number;
  inNav: boolean;
  inRow: boolean;
  inConsent: boolean;
  current: boolean;
  prominent: boolean;
  /** Opens another tab or a download. */
  leaves: boolean;
}

export interface SeenSection {
  name: string;
  /** The heading, then the panel around it. */
  boxes: Box[];
  figure?: string;
  detail?: string;
}

export interface SeenPage {
  title: string;
  siteName?: string;
  summary?: string;
  heading?: string;
  description?: string;
  dialog: boolean;
  notice?: string;
  sections: SeenSection[];
  table?: { columns: string[]; rows: number; samples: string[]; scrollPx: number };
  controls: SeenControl[];
  lines: string[];
}
