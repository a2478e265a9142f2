import type { GenerateResult } from '../pipeline/generate.js';
import type { ProjectOptions } from '../project/demo.js';
import type { Write } from '../scenes/browser/writes.js';
import type { Reporter } from '../util/reporter.js';

export interface DraftOptions extends ProjectOptions {
  /** The language model for this run, a command-line agent (`claude`, `codex` or `gemini`), or `none` for the built-in tour. */
  model?: string;
  reporter?: Reporter;
}

export interface ApproveOptions extends DraftOptions {
  /** False stops once the source files are there. */
  build?: boolean;
  /** False only records the approval, for someone who will write the narration themselves. */
  draft?: boolean;
  /** Agrees in advance that a model's steps may write to the app. */
  allowWrites?: boolean;
  /** Asks someone about the first write. Without it, `allowWrites` or `before`, the run stops with a `WaitingError`. */
  confirmWrites?: (request: string) => Promise<boolean>;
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
  /** What trying and recording the steps wrote to the app. */
  writes: Write[];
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
