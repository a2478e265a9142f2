import type { ShellName } from '../../project/settings/terminal.js';

/** Before each prompt the shell sends this operating system command, which shows nothing, with the last status. */
export const STATUS_OSC = 7717;

export interface ShellCommand {
  args: string[];
  env: Record<string, string>;
  /** How this shell writes an environment variable. */
  variable: (name: string) => string;
}

const posix = (name: string): string => `\${${name}}`;

/** Starts a shell without the user's start-up files, history or greeting. The prompt goes in a variable, so it stays text. */
export function shellCommand(shell: ShellName, prompt: string): ShellCommand {
  const env = { DEMOFLY_PROMPT: prompt, HISTFILE: '' };
  const [color, plain] = ['\x1b[1;35m', '\x1b[0m'];
  switch (shell) {
    case 'bash':
      return {
        args: ['--noprofile', '--norc', '+H', '-i'],
        env: {
          ...env,
          PS1: '\\[\\e[1;35m\\]${DEMOFLY_PROMPT}\\[\\e[0m\\]',
          PROMPT_COMMAND: `printf '\\033]${STATUS_OSC};%s\\007' $?`,
          INPUTRC: '/dev/null',
          BASH_SILENCE_DEPRECATION_WARNING: '1',
        },
        variable: posix,
      };
    case 'zsh':
      return {
        args: ['-f', '-o', 'interactivecomments', '-o', 'promptsubst', '+o', 'banghist', '-i'],
        env: {
          ...env,
          PS1: `%{\x1b]${STATUS_OSC};%?\x07${color}%}\${DEMOFLY_PROMPT//\\%/%%}%{${plain}%}`,
          PROMPT_EOL_MARK: '',
        },
        variable: posix,
      };
    case 'sh':
      return {
        args: ['-i'],
        env: { ...env, PS1: `\x1b]${STATUS_OSC};$?\x07${color}\${DEMOFLY_PROMPT}${plain}` },
        variable: posix,
      };
    case 'fish': {
      const start = [
        'function fish_greeting; end',
        'set -g fish_autosuggestion_enabled 0',
        `function fish_prompt; printf '\\e]${STATUS_OSC};%s\\a\\e[1;35m%s\\e[0m' $status $DEMOFLY_PROMPT; end`,
      ];
      return {
        args: ['--no-config', '--private', '-i', '-C', start.join('; ')],
        env,
        variable: (name) => `"$${name}"`,
      };
    }
    default: {
      const status = `$e=[char]27; [Console]::Write("$e]${STATUS_OSC};$(if($ok){0}elseif($LASTEXITCODE){$LASTEXITCODE}else{1})$([char]7)")`;
      const start = `Set-PSReadLineOption -HistorySaveStyle SaveNothing; function prompt { $ok=$?; ${status}; $env:DEMOFLY_PROMPT }`;
      const args = [
        '-NoLogo',
        '-NoProfile',
        '-NoExit',
        // Windows runs no scripts by default, and npm and the programs it installs are scripts there.
        '-ExecutionPolicy',
        'RemoteSigned',
        '-EncodedCommand',
        Buffer.from(start, 'utf16le').toString('base64'),
      ];
      return { args, env, variable: (name) => `\${env:${name}}` };
    }
  }
}
