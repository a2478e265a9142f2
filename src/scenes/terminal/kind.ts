import type { Group } from '../../actions/group.js';
import { terminalShell } from '../../project/settings/terminal.js';
import { hashFile } from '../../util/hash.js';
import type { SceneKind } from '../kind.js';
import { withTerminal } from './cut.js';
import { SHELL_KEYS, findTerminalGroups, recordedSteps, sceneLook, type TerminalSource } from './groups.js';
import { wholeTerminalScene } from './schema.js';
import { terminalZooms, withZooms } from './zooms.js';

type TerminalGroup = Group<TerminalSource>;

/** The shell as it is started, or the cast as it is played. */
function shellInputs({ source: { scenes, options } }: TerminalGroup): unknown {
  const { cast } = scenes[0]!;
  return cast ? [hashFile(cast.file), cast.idleMs] : SHELL_KEYS.map((key) => options[key]);
}

/** Commands in a real shell, or an asciicast played back. */
export const terminalKind: SceneKind = {
  name: 'terminal',
  form: { keys: ['terminal', 'cast'], schema: wholeTerminalScene },
  groups: findTerminalGroups,

  takeSettings({ terminal = {}, mask, allow }) {
    const shell = Object.entries(terminal).filter(([key]) => Object.hasOwn(terminalShell, key));
    return { shell, mask, allow, 'terminal.speed': terminal.speed };
  },
  lastingSettings: ['shell'],
  takeInputs: (_demo, group: TerminalGroup) => ({
    steps: { steps: recordedSteps(group.source.scenes, ['speed']), terminal: shellInputs(group) },
    own: {
      'typing speed': group.source.scenes.flatMap(({ steps }) =>
        steps.flatMap(({ step }) => ('speed' in step ? [step.speed] : [])),
      ),
    },
  }),
  releasedInputs: ({ settings: { mask } }, group: TerminalGroup) => ({
    actions: recordedSteps(group.source.scenes),
    terminal: shellInputs(group),
    mask,
  }),

  loadRecorder: async () => (await import('./recorder.js')).recordInTerminal,
  checkable: true,

  timingInputs: (groups) => ({ zooms: terminalZooms(groups) }),
  prepareTake: withZooms,
  lookInputs: (groups) => ({
    terminals: Object.fromEntries(groups.flatMap((group) => group.sceneIds.map((id) => [id, sceneLook(group, id)]))),
  }),
  finishCut: withTerminal,
};
