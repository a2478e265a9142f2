import type { Box } from '../../../util/geometry.js';

// Each function here is sent to the page as text, so it can use nothing from outside itself.

/** The text around the caret, in the field that has the focus. */
export interface Caret {
  /** Tells one field from another. */
  id: number;
  /** For `code`, the texts are of the caret's line alone, since such editors keep only part of a file in the page. */
  kind: 'line' | 'lines' | 'rich' | 'code';
  before: string;
  selected: string;
  after: string;
  /** How many lines of the field have text in them. */
  paragraphs: number;
  /** A list of completions is open, from which Enter would pick. */
  suggesting: boolean;
}

/** Notes the text that an editor gives its EditContext. Monaco leaves old characters at the end of the context's own. */
export function installEditContext(): void {
  type UpdateText = (this: object, start: number, end: number, text: string) => void;
  const prototype = (Reflect.get(window, 'EditContext') as { prototype: { updateText: UpdateText } } | undefined)
    ?.prototype;
  if (!prototype) return;
  const { updateText } = prototype;
  prototype.updateText = function (start, end, text) {
    updateText.call(this, start, end, text);
    Reflect.set(this, 'givenText', text);
  };
}

/** Undefined when the focus is not in this document, or not in a field whose text can be read. */
export async function readCaret(): Promise<Caret | undefined> {
  interface Editors {
    CodeMirror?: {
      getCursor(end: string): { line: number; ch: number };
      getLine(n: number): string;
      getSelection(): string;
    };
    env?: {
      editor: {
        getSelectionRange(): Record<'start' | 'end', { row: number; column: number }>;
        getSelectedText(): string;
        session: { getLine(n: number): string };
      };
    };
    editContext?: { text: string; givenText?: string; selectionStart: number; selectionEnd: number } | null;
  }
  type Parts = [before: string, selected: string, after: string];

  let field = document.hasFocus() ? document.activeElement : null;
  while (field?.shadowRoot?.activeElement) field = field.shadowRoot.activeElement;
  if (!(field instanceof HTMLElement)) return undefined;
  const editor = field.closest<Element & Editors>('.monaco-editor, .cm-editor, .CodeMirror, .ace_editor');
  const split = (text: string, a: number, b: number): Parts => [
    text.slice(0, Math.min(a, b)),
    text.slice(Math.min(a, b), Math.max(a, b)),
    text.slice(Math.max(a, b)),
  ];

  function readRich(root: HTMLElement): Parts | undefined {
    const selection = (root.getRootNode() as Document).getSelection?.() ?? getSelection();
    if (!selection?.rangeCount) return undefined;
    const { startContainer, startOffset, endContainer, endOffset } = selection.getRangeAt(0);
    let [text, start, end] = ['', 0, 0];
    const note = (node: Node, offset: number, at: number): void => {
      if (node === startContainer && offset === startOffset) start = at;
      if (node === endContainer && offset === endOffset) end = at;
    };
    const visit = (node: Node): void => {
      if (node instanceof Text) {
        for (const offset of [startOffset, endOffset]) note(node, offset, text.length + offset);
        text += node.data;
      }
      // Placeholders and hints are drawn in the text, but are no part of it.
      if (!(node instanceof HTMLElement) || (editor && !node.isContentEditable)) return;
      // A line break at the end of a block only holds it open.
      if (node.localName === 'br' && node.nextSibling) text += '\n';
      if (node.previousSibling && node !== root && !/^(inline|contents|none)/.test(getComputedStyle(node).display))
        text += '\n';
      node.childNodes.forEach((child, i) => [note(node, i, text.length), visit(child)]);
      note(node, node.childNodes.length, text.length);
    };
    visit(root);
    return split(text.replaceAll('\u00a0', ' '), start, end);
  }

  function read(element: HTMLElement & Editors): Parts | undefined {
    if (element instanceof HTMLInputElement) {
      if (/^(button|checkbox|color|file|image|radio|range|reset|submit)$/.test(element.type)) return undefined;
      return split(element.value, element.selectionStart ?? Infinity, element.selectionEnd ?? Infinity);
    }
    if (editor?.CodeMirror) {
      const { CodeMirror: api } = editor;
      const [from, to] = [api.getCursor('from'), api.getCursor('to')];
      return [api.getLine(from.line).slice(0, from.ch), api.getSelection(), api.getLine(to.line).slice(to.ch)];
    }
    if (editor?.env) {
      const { editor: api } = editor.env;
      const { start, end } = api.getSelectionRange();
      const [first, last] = [api.session.getLine(start.row), api.session.getLine(end.row)];
      return [first.slice(0, start.column), api.getSelectedText(), last.slice(end.column)];
    }
    const { editContext } = element;
    const given = editor?.matches('.monaco-editor') ? editContext?.givenText : undefined;
    if (editContext) return split(given ?? editContext.text, editContext.selectionStart, editContext.selectionEnd);
    if (!(element instanceof HTMLTextAreaElement)) return element.isContentEditable ? readRich(element) : undefined;
    // A terminal takes its keys through a text area that nobody sees, and that stays empty.
    const seen = element.offsetWidth > 2 && element.checkVisibility({ opacityProperty: true });
    return seen || editor ? split(element.value, element.selectionStart, element.selectionEnd) : undefined;
  }

  // Such an editor tells the browser about its text only when it next draws.
  if ((field as Editors).editContext) await demoflyInPage.advance(0);
  const parts = read(field);
  if (!parts) return undefined;
  const key = Symbol.for('demofly.field');
  if (!Reflect.has(field, key)) Reflect.set(field, key, Math.random());
  const plain = field instanceof HTMLTextAreaElement ? 'lines' : 'rich';
  const kind = field instanceof HTMLInputElement ? 'line' : editor ? 'code' : plain;
  const [before, selected, after] = parts;
  const lists = '.suggest-widget.visible, .cm-tooltip-autocomplete, .CodeMirror-hints, .ace_autocomplete';
  return {
    id: Reflect.get(field, key) as number,
    kind,
    before: kind === 'code' ? before.slice(before.lastIndexOf('\n') + 1) : before,
    selected,
    after: kind === 'code' ? after.split(/\r?\n/)[0]! : after,
    paragraphs: parts.join('').match(/^.*\S.*$/gm)?.length ?? 0,
    suggesting: kind === 'code' && [...document.querySelectorAll(lists)].some((list) => list.checkVisibility()),
  };
}

export interface Focus {
  name: string;
  /** What it holds cannot be read in the picture. */
  concealed: boolean;
  /** It is the page itself, a button or a link. */
  takesNoText?: boolean;
  box?: Box;
}

/** What has the focus, if it is in this document. `mask` hides it first. */
export function inspectFocus(mask: boolean): Focus | undefined {
  let field = document.hasFocus() ? document.activeElement : null;
  while (field?.shadowRoot?.activeElement) field = field.shadowRoot.activeElement;
  if (!field || field.matches('iframe, frame')) return undefined;
  const { x, y, width, height } = field.getBoundingClientRect();
  // In a document, the text may appear anywhere, so the camera is left to follow what changes.
  const small = window === window.top && width > 20 && height < 120;
  return {
    name: demoflyInPage.describe(field),
    concealed: demoflyInPage.conceals(field, mask),
    takesNoText: field.matches('body, button, a, summary, select, input, [role=button], [role=link]'),
    box: small ? { x, y, width, height } : undefined,
  };
}

/** Hands text to an editor as a paste, which it takes as it is. The clipboard is left alone. True if it took it. */
export function offerText(text: string): boolean {
  let field = document.hasFocus() ? document.activeElement : null;
  while (field?.shadowRoot?.activeElement) field = field.shadowRoot.activeElement;
  if (!field || field.matches('iframe, frame')) return false;
  const clipboardData = new DataTransfer();
  clipboardData.setData('text/plain', text);
  const event = new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true, composed: true });
  return !field.dispatchEvent(event);
}

/** Puts text on the browser's clipboard. Unlike `navigator.clipboard`, this needs no permission and no HTTPS. */
export function copyToClipboard(text: string): boolean {
  let copied = false;
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopImmediatePropagation();
    copied = true;
  };
  // Nothing can be copied while a password field has the focus.
  const password = document.querySelector<HTMLElement>('input[type=password]:focus');
  password?.blur();
  addEventListener('copy', fill, true);
  document.execCommand('copy');
  removeEventListener('copy', fill, true);
  password?.focus();
  return copied;
}
