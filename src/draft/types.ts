import type { GenerateResult } from '../pipeline/generate.js';
import type { ProjectOptions } from '../project/demo.js';
import type { Reporter } from '../util/reporter.js';

export interface DraftOptions extends ProjectOptions {
  /** The language model for this run, or `none` for the built-in tour. */
  model?: string;
  reporter?: Reporter;
}

export interface ApproveOptions extends DraftOptions {
  /** False stops once the source files are there. */
  build?: boolean;
  /** False only records the approval, for someone who will write the narration themselves. */
  draft?: boolean;
}

export interface CreateOptions extends Omit<ApproveOptions, 'draft'> {
  /** The app: an address, or a path to an HTML file or a folder. Kept in a new demo.yaml, like the next two. */
  url?: string;
  about?: string;
  persona?: string;
  /** Approves the proposal unseen. */
  yes?: boolean;
  /** Asks someone to approve proposal.md. Without it or `yes`, the run stops there with a `WaitingError`. */
  confirm?: (proposalFile: string) => Promise<boolean>;
}

export interface CreateResult extends Partial<GenerateResult> {
  ok: true;
  name: string;
  /** The source files written in this run, from the project's root. */
  drafted: string[];
}

export interface TranslateOptions extends DraftOptions {
  /** A language code, such as fr or pt-BR. */
  lang: string;
}

export interface TranslateResult {
  ok: true;
  name: string;
  lang: string;
  /** From the project's root. */
  file: string;
  /** False when the file was there already, and was left alone. */
  drafted: boolean;
}
