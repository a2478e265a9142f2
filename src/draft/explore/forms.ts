import type { DraftStep } from '../drafted-demo.js';
import type { Control, PageState } from './page-state.js';

const MOST_FIELDS = 3;
const SUBMITS = /^(?:save|add|create|apply|submit|done|ok|go|search|find|calculate|convert|generate|continue)\b/i;
const PRIVATE = /password|passcode|secret|token|api.?key|card|cvc|iban|ssn|url|website/i;

export const isSearch = ({ field, name }: Control): boolean => field === 'search' || /search|filter|find/i.test(name);

/** Whether a button sends the fields around it. */
export function isSubmit({ role, name, prominent, form, inNav }: Control, { controls }: PageState): boolean {
  const buttons = controls.filter((each) => each.role === 'button' && each.form === form && !each.inNav);
  const hasFields = controls.some((each) => each.field && each.form === form && !isSearch(each));
  const last = buttons.at(-1)?.name === name;
  return role === 'button' && !inNav && hasFields && (prominent || SUBMITS.test(name) || (form >= 0 && last));
}

/** "New follow-up" and "Add a task" make a follow-up and a task. */
export function thingMadeBy(label: string): string | undefined {
  return /^(?:new|add|create)(?: an?)?(?: new)? (\p{L}[\p{L} -]{1,30})$/iu.exec(label)?.[1]?.toLowerCase();
}

/** Something believable to type, or nothing when that cannot be guessed. */
export function sampleFor(field: Control, screen: PageState, thing?: string): string | undefined {
  const label = `${field.name} ${field.placeholder ?? ''}`;
  if (field.filled || PRIVATE.test(label)) return undefined;
  if (isSearch(field)) return /\p{L}{3,}/u.exec(screen.table?.samples.at(-1) ?? screen.sections[0]?.name ?? '')?.[0];
  const example = /^(?:e\.g\.?|for example|ex\.)[,:]? (.{2,40})$/i.exec(field.placeholder ?? '')?.[1];
  if (example) return example;
  if (field.field === 'email' || /e-?mail/i.test(field.name)) return 'alex@example.com';
  if (field.field === 'date' && !/birth|born/i.test(label)) return `${new Date().getFullYear() + 1}-03-15`;
  if (field.field === 'number' || /amount|price|quantity|budget/i.test(field.name)) return '12';
  if (field.field !== 'text' && field.field !== 'textarea') return undefined;
  if (/(?:first|full|your) name/i.test(label)) return /first/i.test(label) ? 'Alex' : 'Alex Rivera';
  if (/name/i.test(label) && /user|member|contact|customer|client|person/.test(thing ?? '')) return 'Alex Rivera';
  if (/to.?do|task|to be done/i.test(`${label} ${thing}`) && field.field === 'text') return 'Plan the launch';
  if (/name|title|subject/i.test(label)) return thing ? `Launch ${thing}` : 'Spring launch';
  if (/note|description|message|comment|detail/i.test(label)) return 'Ready for review on Friday';
  return /\?$|^(?:new|add)\b/i.test(field.name) ? 'Plan the launch' : undefined;
}

/** A way to use a screen's form. */
export interface Task {
  fills: { control: Control; step: DraftStep }[];
  /** Absent when the form was not sent, because that would write. */
  submit?: DraftStep;
  button?: Control;
  /** What the page said once it was sent. */
  notice?: string;
  /** Whether what was typed then showed on the page. */
  listed?: boolean;
  /** What could then be done with a list: add to it again, tick the first entry, and filter that one out. */
  again?: DraftStep[];
  tick?: DraftStep;
  filter?: Control;
}

/** Plans to fill in the first form on a screen. A login form is left alone. */
export function planTask(screen: PageState, label: string): Task | undefined {
  if (screen.controls.some(({ field }) => field === 'password')) return undefined;
  const thing = thingMadeBy(label) ?? thingMadeBy(screen.heading ?? '');
  const fillable = screen.controls.flatMap((control): Task['fills'] => {
    if (!control.field || control.inNav || control.inRow || control.avoid) return [];
    const option = control.options?.[1];
    if (option) return [{ control, step: { verb: 'select', on: control.target, option } }];
    const text = sampleFor(control, screen, thing);
    return text ? [{ control, step: { verb: 'type', on: control.target, text } }] : [];
  });
  const first = fillable.find(({ step }) => step.verb === 'type');
  if (!first) return undefined;
  if (isSearch(first.control)) return { fills: [first] };
  const { form } = first.control;
  const fills = fillable.filter(({ control }) => control.form === form && !isSearch(control)).slice(0, MOST_FIELDS);
  const buttons = screen.controls.filter((each) => each.role === 'button' && each.form === form && !each.inNav);
  const button =
    buttons.find(({ name }) => SUBMITS.test(name)) ?? buttons.find(({ prominent }) => prominent && form >= 0);
  if (button) return { fills, button, submit: button.avoid ? undefined : { verb: 'click', on: button.target } };
  const alone = fills.length === 1 && first.control.field === 'text';
  return { fills, submit: alone ? { verb: 'press', on: 'Enter' } : undefined };
}
