import type { ProjectOptions } from '../project/demo.js';
import { DemoflyError } from '../util/errors.js';
import type { Reporter } from '../util/reporter.js';

export interface RecordOptions extends ProjectOptions {
  url?: string;
  port?: number;
  build?: boolean;
  reporter?: Reporter;
  onServing?: (url: string) => void;
}

export interface RecordResult {
  ok: true;
  name: string;
  files: string[];
  video?: string;
  durationMs?: number;
}

export async function record(_name: string, _options: RecordOptions): Promise<RecordResult> {
  throw new DemoflyError('Recording a web page is not available yet.');
}
