import type { StepLook } from '../take/format.js';
import type { Location } from '../util/errors.js';
import type { Step } from './schema.js';

/** A phrase of the narration, or one for each language. */
export type Phrase = string | Record<string, string>;

/** What the sources say today about one step: all that can change without a new take. */
export interface WrittenStep {
  action: string;
  subject: string;
  /** Unknown for a step inside a hand-written helper function. */
  sceneId?: string;
  offCamera: boolean;
  /** The step as actions.yaml has it; absent in a spec of the user's own. */
  parsed?: Step;
  /** Its line in the spec. */
  specLine?: number;
  /** Where the user wrote it, and its phrase: in actions.yaml, or in a spec of their own. */
  location?: Location;
  anchorLocation?: Location;
  at?: Phrase;
  style?: StepLook['style'];
  label?: Phrase;
  hold?: number;
  scale?: number;
  /** The spec computes some of its options, so those are taken from the take. */
  computed?: boolean;
}
