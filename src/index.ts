export { approve, create, translate, type CreateOptions, type CreateResult } from './draft/index.js';
export { importDemo, type ImportOptions, type ImportResult } from './import/index.js';
export { generateAll, type GenerateAllOptions, type GenerateAllResult } from './batch/build-all.js';
export { check, type CheckOptions, type CheckResult } from './check/index.js';
export { clean, type CleanOptions, type CleanResult } from './clean/index.js';
export { generate, type GenerateOptions, type GenerateResult } from './pipeline/generate.js';
export type { ArtifactStatus, NextStep } from './pipeline/next-step.js';
export { list, status, type Phase, type Status } from './pipeline/status.js';
export { verify, type VerifyOptions, type VerifyResult } from './check/verify.js';
export { repair, type RepairOptions, type RepairResult } from './repair/index.js';
export { push, type PushOptions } from './publish/push.js';
export type { Check } from './setup/checks.js';
export { doctor } from './setup/doctor.js';
export { init, type InitResult } from './setup/init.js';

export { DemoflyError, InputError, WaitingError, type Location } from './util/errors.js';
export type { Progress, Reporter } from './util/reporter.js';
export type { SettingsInput } from './project/settings/index.js';
export type { StepResult } from './scenes/record-groups.js';

// The shapes of the JSON artifacts.
export type { BeatAlignment } from './edit/sync-report.js';
export type { Decision } from './edit/decisions.js';
export type { Timing } from './take/timing-file.js';
export type { Timestamps } from './voice/word-times/timestamps.js';

// For a voice of your own.
export { TransientError } from './util/retry.js';
export {
  type ProviderContext,
  type SpeechRequest,
  type SpokenSound,
  type Voice,
  type VoiceInfo,
  type VoiceProvider,
} from './voice/provider.js';
export { registerVoiceProvider } from './voice/registry.js';

// For a React layer of your own.
export type { FrameState, Timeline } from './picture/index.js';
export type { LayerProps } from './render/remotion/types.js';
