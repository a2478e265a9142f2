import type { FlowStep } from '../../import/flow.js';
import type { Entry } from '../journal.js';
import type { LiveApp } from '../live-app.js';
import type { Secrets } from '../secrets.js';
import type { StepList } from '../step-list.js';
import type { RemoteInput } from './remote-input.js';
import type { Results } from './results.js';

/** What every kind of gesture works with. */
export interface GestureContext {
  app: LiveApp;
  input: RemoteInput;
  steps: StepList;
  secrets: Secrets;
  results: Results;
  /** The latest steps, while all that they did was move the focus or the caret. A `type` does that by itself. */
  leadIn: Entry[];
}

/** Adds a step that a `type` after it would make needless. */
export function addLeadIn(context: GestureContext, step: FlowStep): void {
  context.leadIn.push(context.steps.add(step));
}
