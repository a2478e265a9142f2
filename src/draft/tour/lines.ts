import type { View } from '../explore/app-map.js';
import { isSearch, type Task } from '../explore/forms.js';
import type { Section } from '../explore/page-state.js';
import type { DraftStep } from '../drafted-demo.js';
import { highlightStep } from './fit.js';
import { capital, joinList, lower, sayable, sentence } from './words.js';

/** A sentence or two, and what happens on it. */
export interface Line {
  say: string;
  steps: DraftStep[];
  /** 0 is always said, 1 unless the scene is short of time, 2 only if it has time to spare. */
  rank: 0 | 1 | 2;
}

const line = (say: string, steps: DraftStep[] = [], rank: Line['rank'] = 1): Line => ({
  say: sentence(say),
  steps,
  rank,
});
const pointAt = (target: DraftStep['on'], at: string, hold = '2s'): DraftStep => ({
  ...highlightStep(target),
  at,
  hold,
});

/** Ways to run through a page's sections, used in turn. */
const RUNDOWNS = [
  (list: string): string => `${list} each have their place`,
  (list: string): string => `It covers ${list}`,
  (list: string): string => `It brings together ${list}`,
];

/** A statement in words, as opposed to a date range, a count or a question left hanging. */
export const isProse = (text: string): boolean =>
  (text.match(/\p{L}{2,}/gu) ?? []).length >= 4 && !/:|\?$|\d{4}/.test(text);

function named(sections: Section[]): (Section & { label: string })[] {
  const labelled = sections.flatMap((section) => {
    const label = sayable(section.name, 4);
    return label ? [{ ...section, label }] : [];
  });
  return labelled.filter(({ label }, i) => labelled.findIndex((other) => other.label === label) === i);
}

/** A dashboard's figures, read as they would be said: "$48,000 overdue". */
export function figuresLine({ sections }: View): Line | undefined {
  const figures = named(sections)
    .filter(({ figure }) => figure && /[1-9]/.test(figure))
    .slice(0, 3);
  if (figures.length < 2) return undefined;
  const round = (figure = ''): string => figure.replace(/\.00$/, '');
  const say = figures.map(({ figure, label }) => `${round(figure)} ${lower(label)}.`).join(' ');
  return line(
    say,
    figures.map(({ figure, target }) => pointAt(target, round(figure))),
  );
}

function tableLines({ table, sections }: View): Line[] {
  // Among many panels, nobody would know which one is meant.
  if (sections.length > 1) return [];
  const columns = (table?.columns ?? [])
    .flatMap((name) => sayable(name, 3) ?? [])
    .filter((name) => !/^(?:id|no|number|more|actions?)$/i.test(name));
  if (!table || table.rows < 2 || columns.length < 2) return [];
  const chosen = (columns.length > 3 ? [columns[0]!, ...columns.slice(-2)] : columns).map(lower);
  const say = `Each one has its ${joinList(chosen)} in plain view`;
  const scroll: DraftStep = { verb: 'scroll', on: `${Math.min(table.scrollPx + 40, 700)}px`, at: 'Each one has' };
  return [line(say, table.scrollPx > 100 ? [scroll] : [])];
}

/** Text that says "here" needs no heading, since the highlight shows where. */
function explanation(label: string, text: string, target: DraftStep['on']): Line {
  return /\bhere\b/.test(text)
    ? line(text, [pointAt(target, text.split(' ').slice(0, 3).join(' '))])
    : line(`${label}: ${text.replace(/^\S+/, lower)}`, [pointAt(target, label)]);
}

function sectionLines(view: View, turn: number): Line[] {
  const sections = named(view.sections).filter(({ figure }) => !figure || !figuresLine(view));
  const explained = sections.flatMap(({ label, detail, target }) => {
    const text = sayable(detail);
    return text && isProse(text) ? [explanation(label, text, target)] : [];
  });
  const listed = sections.filter(({ label }) => !/[?!]$/.test(label)).slice(0, 3);
  if (listed.length < 2) return explained;
  const labels = listed.map(({ label }) => lower(label));
  const overview = line(
    RUNDOWNS[turn % RUNDOWNS.length]!(joinList(labels)),
    listed.map(({ target, label }) => pointAt(target, label, '1s')),
  );
  // The app's own explanations say more than a list of its headings.
  if (explained.length >= listed.length) return explained.map((each, i) => ({ ...each, rank: i < 2 ? 1 : 2 }));
  return [overview, ...explained.map((each, i): Line => ({ ...each, rank: i < 1 ? 1 : 2 }))];
}

/** The main action of a page, when pressing it would change something. */
function offerLines(view: View, opened: string[]): Line[] {
  if (view.kind === 'panel' && !view.dialog) return [];
  const action = view.controls.find(
    ({ prominent, role, inNav, inRow, form, name }) =>
      prominent &&
      role === 'button' &&
      !inNav &&
      !inRow &&
      form < 0 &&
      !opened.includes(name) &&
      /^(?!scroll|back|close)\S+ \S/i.test(name),
  );
  const label = sayable(action?.name, 4);
  return action && label
    ? [line(`And when you're ready, “${label}” is one click away`, [pointAt(action.target, label)])]
    : [];
}

/** What there is to say about a screen, in its own words. `opened` names the controls that other scenes press. */
export function screenLines(view: View, opened: string[], turn = 0): Line[] {
  return [
    ...[figuresLine(view) ?? []].flat(),
    ...tableLines(view),
    ...sectionLines(view, turn),
    ...offerLines(view, opened),
  ];
}

/** A form that cannot be sent, in a corner of a busy page, is not worth a viewer's time. */
export function isWorthDoing({ task, dialog, sections }: View): boolean {
  return (
    task !== undefined &&
    (task.submit !== undefined || dialog || sections.length < 2 || isSearch(task.fills[0]!.control))
  );
}

export function fillLine({ control, step }: Task['fills'][number], first: boolean): Line {
  const label = lower(sayable(control.name, 3) ?? '');
  const then = (words: string, at = words): Line => line(first ? words : `Then ${words}`, [{ ...step, at }], 0);
  if (isSearch(control))
    return line('Looking for one in particular? A few letters narrow it down', [{ ...step, at: 'A few letters' }], 0);
  if (step.option) {
    const options = (control.options ?? []).flatMap((option) => sayable(option, 2) ?? []).map(lower);
    const words = label ? `choose the ${label}` : 'make your choice';
    return then(options.length > 1 && options.length <= 4 ? `${words}: ${joinList(options, 'or')}` : words, words);
  }
  if (control.field === 'date') return then(`set the ${label || 'date'}`);
  if (/^(?:name|title|subject)$| (?:name|title)$/.test(label)) return then(`give it a ${label.split(' ').at(-1)}`);
  return then(label && !/\?|^(?:new|add|enter|type|your)\b/.test(label) ? `add the ${label}` : 'write it down');
}

/** What follows the first entry in a list that can be ticked off. */
function listLines({ again, tick, filter }: Task): Line[] {
  const [typing, sending] = again ?? [];
  return [
    typing && line('The next one goes in just as fast', [{ ...typing, at: 'The next one' }, sending!], 0),
    tick && line("When something's finished, tick it off", [{ ...tick, at: 'tick it off' }], 0),
    filter &&
      line(`And the ${lower(filter.name)} filter keeps only what's left`, [
        { verb: 'click', on: filter.target, at: `${filter.name} filter` },
      ]),
  ].filter((each) => each !== undefined);
}

/** Filling in a form, as far as that changes nothing on a server. */
export function taskLines(task: Task): Line[] {
  const { fills, submit, button, notice, listed, again } = task;
  const lines = fills.map((fill, i) => fillLine(fill, i !== 1));
  const typed = fills.find(({ step }) => step.text)?.step.text ?? '';
  const label = sayable(button?.name, 4);
  if (!submit) {
    const offer =
      button && label ? [line(`From there, “${label}” is one click away`, [pointAt(button.target, label)], 0)] : [];
    return [...lines, ...offer];
  }
  const result = sayable(notice, 12);
  const verb = /^(?:save|add|create|apply|submit)\b/i.exec(button?.name ?? '')?.[0] ?? 'Confirm';
  const outcome = result ? `. ${capital(result)}` : listed ? ', and there it is' : ", and that's done";
  const [say, at] = button ? [`${verb} it${outcome}`, `${capital(verb)} it`] : ["And it's on the list", "And it's on"];
  const shown = listed && !again ? [highlightStep({ text: typed, nth: 0 })] : [];
  return [...lines, line(say, [{ ...submit, at }, ...shown], 0), ...listLines(task)];
}
