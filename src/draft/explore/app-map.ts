import type { DraftStep } from '../drafted-demo.js';
import type { Task } from './forms.js';
import { clickStep, type Control, type PageState } from './page-state.js';

/** A screen of the app, and how it was reached. */
export interface View extends PageState {
  /** Unique among the views. */
  name: string;
  /** A `panel` is a dialog, or something that unfolds within its page. */
  kind: 'page' | 'panel';
  /** The index of the view it was reached from, by pressing `entry`. The first view has neither. */
  parent?: number;
  entry?: Control;
  task?: Task;
}

/** One use of a control on the way through what `--about` asks for. */
export interface TrailMove {
  /** An `offer` only points at a control, since pressing it would change something. */
  kind: 'open' | 'fill' | 'toggle' | 'slide' | 'press' | 'offer';
  control: Control;
  steps: DraftStep[];
  /** The author's words for it. Absent when it is only on the way to something that they named. */
  wish?: string;
  /** Their words fit another control too. */
  guessed?: boolean;
  /** The option that was chosen. */
  option?: string;
  /** Text that appeared in answer. */
  result?: string;
}

/** All that exploring found. */
export interface AppMap {
  /** The address of the first view, for a scene's `start`. */
  start: string;
  /** Gets a cookie notice out of the way. */
  setup: DraftStep[];
  views: View[];
  /** Requests that were held back, with the control that made each. */
  blocked: { request: string; by?: string }[];
  /** The bounds were reached with pages still unseen. */
  partial: boolean;
  /** The way from the first view through the controls that `--about` names. */
  trail?: TrailMove[];
}

/** The steps from the first view to this one. */
export function routeTo(app: AppMap, view: View): DraftStep[] {
  return view.entry ? [...routeTo(app, app.views[view.parent!]!), clickStep(view.entry)] : [];
}
