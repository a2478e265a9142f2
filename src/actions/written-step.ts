import type { Location } from '../util/errors.js';
import type { PlacedStep } from './read.js';
import { describeSubject } from './calls.js';
import type { SpecCall } from '../scenes/browser/spec/reader.js';

/** A phrase of the narration, or one for each language. */
export type Phrase = string | Record<string, string>;

/** What the sources say today about one step: all that can change without a new take. */
export interface WrittenStep {
  action: string;
  subject: string;
  /** Unknown for a step inside a hand-written helper function. */
  sceneId?: string;
  offCamera: boolean;
  /** Its line in the spec. */
  specLine?: number;
  /** Where the user wrote it, and its phrase: in actions.yaml, or in a spec of their own. */
  location?: Location;
  anchorLocation?: Location;
  at?: Phrase;
  style?: 'ring' | 'spotlight' | 'callout';
  label?: Phrase;
  hold?: number;
  scale?: number;
  /** The spec computes some of its options, so those are taken from the take. */
  computed?: boolean;
}

/** The written step for a call in a spec, traced back to actions.yaml when the spec was built from it. */
export function writtenStepFromCall(call: SpecCall, specFile: string, source?: PlacedStep): WrittenStep {
  const inSpec = { file: specFile, line: call.line };
  return {
    ...call.literal,
    action: call.method,
    subject: source ? describeSubject(source.step) : call.subject,
    sceneId: call.sceneId,
    offCamera: call.offCamera,
    specLine: call.line,
    location: source?.location ?? inSpec,
    anchorLocation: source?.anchorLocation ?? inSpec,
    computed: call.computed,
  };
}
