import { Document, visit } from 'yaml';
import { LIMITS } from '../util/limits.js';

export type Fields = Record<string, unknown>;

export const duration = (ms: number): string => (ms >= 1000 && ms % 100 === 0 ? `${ms / 1000}s` : `${ms}ms`);

export function hexColor(value: unknown): string | undefined {
  return typeof value === 'string'
    ? /^#?(?:[0-9a-f]{6}|[0-9a-f]{3}$)/i.exec(value)?.[0].replace(/^#?/, '#')
    : undefined;
}

/** A `theme` setting, of those colours that can be read. */
export function ownTheme(background: unknown, foreground: unknown, palette: unknown[], cursor?: unknown): Fields {
  const colors = palette.map(hexColor);
  const whole = [8, 16].includes(colors.length) && !colors.includes(undefined);
  const [back, front, caret] = [background, foreground, cursor].map(hexColor);
  return { background: back, foreground: front, cursor: caret, palette: whole ? colors : undefined };
}

export function toYaml(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value !== 'string' || /^[\w./+ -]+$/.test(node.value)) return;
      node.type = /['\p{Cc}]/u.test(node.value) ? 'QUOTE_DOUBLE' : 'QUOTE_SINGLE';
    },
    Map(_key, node) {
      node.flow = node.has('x') && node.has('y');
    },
    Seq(_key, node) {
      node.flow = node.items.every((item) => 'value' in (item as object));
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** One line that Markdown reads as plain words. */
export const heading = (text: string): string =>
  text
    .replace(/[^\p{L}\p{N}\p{M}.,!?'’()-]+/gu, ' ')
    .trim()
    .slice(0, 80);

/** A silent demo's source files. A scene with too many steps goes on in the next. */
export function demoFiles(
  title: string,
  settings: Fields,
  written: { title: string; opening: Fields; following?: Fields; steps: Fields[] }[],
): Record<string, string> {
  const scenes = written.flatMap(({ title: name, opening, following = opening, steps }) =>
    Array.from({ length: Math.ceil(steps.length / LIMITS.stepsPerScene) }, (_, i) => ({
      name: heading(name),
      scene: {
        ...(i === 0 ? opening : following),
        steps: steps.slice(i * LIMITS.stepsPerScene, (i + 1) * LIMITS.stepsPerScene),
      },
    })),
  );
  const note = '> **Direction:** silent for now. Write what is said in a narration tag, and give steps an `at`.';
  const sections = scenes.map(({ name }, i) => `## Scene ${i + 1}${name && `: ${name}`}\n\n${note}\n`);
  return {
    'demo.yaml': toYaml(settings),
    'narration.md': [`# Narration: ${heading(title) || 'Demo'}\n`, ...sections].join('\n'),
    'actions.yaml': scenes.map(({ scene }, i) => toYaml({ [`scene-${i + 1}`]: scene })).join('\n'),
  };
}
