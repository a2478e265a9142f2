import type { Modifier } from '../../actions/keys.js';
import { toast } from '../../preview/client/api.js';
import { byId } from '../../preview/client/dom.js';
import type { Point } from '../../util/geometry.js';
import type { Input, State } from '../protocol.js';
import type { Connection } from './connection.js';

const IS_MAC = /Mac|iPhone|iPad/.test(navigator.userAgent);
const MOST_FILE_BYTES = 64_000_000;
const CURSORS: Record<string, string> = { arrow: 'default', hand: 'pointer' };
/** Pixels in a wheel's pixel, line and page. */
const WHEEL_UNITS = [1, 32, 600];
const NOT_KEYS =
  /^(Shift|Control|Alt|AltGraph|Meta|OS|CapsLock|NumLock|Fn|Dead|Process|Unidentified|F11|F12|Audio\w+|Media\w+)$/;

/** The key for shortcuts is the same one wherever the demo is replayed. */
function listModifiers({ ctrlKey, metaKey, altKey, shiftKey }: MouseEvent | KeyboardEvent): Modifier[] {
  const [main, other] = IS_MAC ? [metaKey, ctrlKey && 'Control'] : [ctrlKey, metaKey && 'Meta'];
  return [main && 'ControlOrMeta', other, altKey && 'Alt', shiftKey && 'Shift'].filter(Boolean) as Modifier[];
}

function readKey(event: KeyboardEvent): Input {
  const { key, code, ctrlKey, metaKey, altKey } = event;
  const isLetter = /^.$/u.test(key);
  // Shift, AltGr and a Mac's Option have done their work in the letter itself.
  const isTyped = event.getModifierState('AltGraph') || (!ctrlKey && !metaKey && (IS_MAC || !altKey));
  if (isLetter && isTyped) return { kind: 'key', key, modifiers: [] };
  const latin = isLetter && !/^[ -~]$/.test(key) ? code.replace(/^(Key|Digit)/, '').toLowerCase() : key;
  return { kind: 'key', key: latin, modifiers: listModifiers(event) };
}

async function toBase64(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

async function readFiles(list: File[], point?: Point): Promise<Input | undefined> {
  try {
    if (list.reduce((sum, { size }) => sum + size, 0) > MOST_FILE_BYTES) throw new Error('They are over 64 MB.');
    return {
      kind: 'files',
      point,
      files: await Promise.all(list.map(async (file) => ({ name: file.name, data: await toBase64(file) }))),
    };
  } catch (error) {
    toast({ ok: false, message: 'The files could not be passed on.', fix: (error as Error).message });
    return undefined;
  }
}

/** The picture of the app, which takes the pointer, the wheel, keys, pastes and files. */
export class AppView {
  private readonly canvas = byId<HTMLCanvasElement>('app');
  /** Only a text field hears an input method, or a paste in every browser. */
  private readonly keys = byId<HTMLTextAreaElement>('keys');
  private readonly picker = byId<HTMLInputElement>('files');
  private state?: State;
  private pressed?: { button: 'left' | 'right'; clicks: number };

  constructor(private readonly connection: Connection) {
    this.listenToPointer();
    this.listenToKeys();
    this.listenToFiles();
    this.focus();
  }

  focus(): void {
    this.keys.focus({ preventScroll: true });
  }

  async draw(jpeg: Blob): Promise<void> {
    const { canvas } = this;
    const bitmap = await createImageBitmap(jpeg);
    canvas.getContext('2d')!.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
    bitmap.close();
    canvas.classList.add('live');
  }

  update(state: State): void {
    const { picker } = this;
    this.canvas.style.cursor = state.tool
      ? 'crosshair'
      : state.phase === 'opening'
        ? 'progress'
        : (CURSORS[state.cursor] ?? state.cursor);
    if (state.chooser && !this.state?.chooser) {
      picker.multiple = state.chooser.multiple;
      picker.click();
    }
    if (this.state?.dialog && !state.dialog) this.focus();
    this.state = state;
  }

  private toShares({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return { x: (clientX - left) / width, y: (clientY - top) / height };
  }

  private listenToPointer(): void {
    const { canvas, connection } = this;
    const send = (kind: 'move' | 'down' | 'up', event: MouseEvent): void => {
      const { button = 'left', clicks = 1 } = this.pressed ?? {};
      connection.send({ kind, point: this.toShares(event), modifiers: listModifiers(event), button, clicks }, event);
    };
    // A mouse event has whole pixels, and the picture may be smaller than the app. The pointer event before it is exact.
    let exact: PointerEvent | undefined;
    const exactly = (event: MouseEvent): MouseEvent =>
      exact && Math.hypot(exact.clientX - event.clientX, exact.clientY - event.clientY) < 2 ? exact : event;
    for (const type of ['pointerdown', 'pointerup', 'pointermove'] as const)
      addEventListener(type, (event) => (exact = event), true);
    canvas.addEventListener('mousedown', (event) => {
      event.preventDefault();
      if (this.pressed || this.state?.dialog || (event.button !== 0 && event.button !== 2)) return;
      this.focus();
      this.pressed = { button: event.button === 2 ? 'right' : 'left', clicks: Math.max(1, event.detail) };
      send('down', exactly(event));
    });
    // A drag may leave the picture.
    addEventListener('mousemove', (event) => (this.pressed || event.target === canvas) && send('move', exactly(event)));
    addEventListener('mouseup', (event) => {
      if (this.pressed) send('up', exactly(event));
      this.pressed = undefined;
    });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault());
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      const unit = WHEEL_UNITS[event.deltaMode]!;
      const by = { x: event.deltaX * unit, y: event.deltaY * unit };
      connection.send(
        { kind: 'wheel', point: this.toShares(exactly(event)), modifiers: listModifiers(event), by },
        event,
      );
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
  }

  private listenToKeys(): void {
    const { canvas, keys, connection } = this;
    const stage = canvas.parentElement!;
    const isOurs = ({ target }: Event): boolean => target === keys || target === canvas;
    canvas.addEventListener('focus', () => this.focus());
    stage.addEventListener('keydown', (event) => {
      if (!isOurs(event) || event.isComposing || NOT_KEYS.test(event.key)) return;
      // The paste event that follows has the text.
      if ((IS_MAC ? event.metaKey : event.ctrlKey) && (event.code === 'KeyV' || event.key === 'v')) return;
      event.preventDefault();
      // Tab goes to the app, so this is the way out for someone with no mouse.
      if (event.key === 'F6') byId('address').focus();
      else connection.send(readKey(event), event);
    });
    const sendText = (event: Event): void => {
      if ((event as InputEvent).isComposing || keys.value === '') return;
      connection.send({ kind: 'text', text: keys.value }, event);
      keys.value = '';
    };
    for (const type of ['input', 'compositionend']) keys.addEventListener(type, sendText);
    stage.addEventListener('paste', (event) => {
      if (!isOurs(event)) return;
      event.preventDefault();
      const [text, files] = [event.clipboardData?.getData('text/plain') ?? '', [...(event.clipboardData?.files ?? [])]];
      connection.send(!text && files.length > 0 ? readFiles(files) : { kind: 'paste', text }, event);
    });
  }

  private listenToFiles(): void {
    const { canvas, picker, connection } = this;
    picker.addEventListener('change', (event) => {
      if (picker.files?.length) connection.send(readFiles([...picker.files]), event);
      picker.value = '';
      this.focus();
    });
    // Anywhere else, the browser would leave this page to show the file.
    for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());
    canvas.addEventListener('drop', (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length > 0) connection.send(readFiles(files, this.toShares(event)), event);
    });
  }
}
