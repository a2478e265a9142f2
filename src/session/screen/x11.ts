import { createRequire } from 'node:module';
import type { InputEvent } from '../../import/video/logged-steps.js';
import { DemoflyError, messageOf } from '../../util/errors.js';
import type { Size } from '../../util/geometry.js';

type Callback<T> = (error: Error | null | undefined, value: T) => void;

/** What is used of the package `x11`, which has no types. */
interface Client {
  on(event: 'error', listener: () => void): void;
  AllocID(): number;
  QueryExtension(name: string, done: Callback<{ present: number }>): void;
  QueryPointer(window: number, done: Callback<{ rootX: number; rootY: number }>): void;
  require(name: 'record', done: Callback<RecordExtension>): void;
  stream: { destroy(): void };
}
interface Display {
  client: Client;
  screen: { root: number; pixel_width: number; pixel_height: number }[];
}
interface RecordExtension {
  CS: { AllClients: number };
  Category: { FromServer: number };
  CreateContext(id: number, header: number, clients: number[], ranges: object[]): void;
  EnableContext(id: number, onData: (reply: { category: number; data: Buffer }) => void, done: () => void): void;
}

const [KEY_PRESS, BUTTON_PRESS, BUTTON_RELEASE, MOTION] = [2, 4, 5, 6];
const EVENT_BYTES = 32;
/** Key codes as evdev numbers them, which do not depend on the layout. Other keys are never told apart. */
const KEYS: Record<number, string> = { 9: 'Escape', 23: 'Tab', 36: 'Enter', 104: 'Enter' };
const MODIFIER_KEYS = [37, 50, 62, 64, 66, 105, 108, 133, 134];
const [CONTROL, ALT_OR_SUPER] = [4, 8 | 64];

const call = <T>(start: (done: Callback<T>) => void): Promise<T> =>
  new Promise((resolve, reject) => start((error, value) => (error ? reject(error) : resolve(value))));

/** One of the core protocol's input events. */
function readEvent(bytes: Buffer): Omit<InputEvent, 'ms'> | undefined {
  const [type, detail, held] = [bytes[0]! & 0x7f, bytes[1]!, bytes.readUInt16LE(28)];
  const at = { x: bytes.readInt16LE(20), y: bytes.readInt16LE(22) };
  if (type === MOTION) return { kind: 'move', ...at };
  if (type === KEY_PRESS) {
    const key = held & ALT_OR_SUPER ? 'switch' : held & CONTROL ? 'shortcut' : KEYS[detail];
    return MODIFIER_KEYS.includes(detail) ? undefined : { kind: 'key', key, ...at };
  }
  if (type !== BUTTON_PRESS && type !== BUTTON_RELEASE) return undefined;
  if (detail > 3) return type === BUTTON_PRESS && detail <= 7 ? { kind: 'wheel', ...at } : undefined;
  return { kind: type === BUTTON_PRESS ? 'down' : 'up', ...at, ...(detail === 3 && { button: 'right' }) };
}

export interface Desktop {
  display: string;
  size: Size;
  /** Reports input from now on, timed by the wall clock. Returns false if the server does not allow it. */
  watchInput(onEvent: (event: InputEvent) => void): Promise<boolean>;
  close(): void;
}

/** Connects to the X server that DISPLAY names. */
export async function openDesktop(): Promise<Desktop> {
  const display = process.env.DISPLAY;
  const fix = 'Run this in an X11 session, or record with another program and use: demofly import video.mp4';
  if (!display) throw new DemoflyError('There is no screen to record, since DISPLAY is not set.', { fix });
  const x11 = createRequire(import.meta.url)('x11') as {
    createClient(options: object, done: Callback<Display>): Client;
  };
  const { client, screen } = await call<Display>((done) =>
    x11
      .createClient({ display, shm: false }, done)
      .on('error', () => done(new Error('it refused the connection'), undefined as never)),
  ).catch((error: unknown) => {
    throw new DemoflyError(`The display ${display} cannot be opened: ${messageOf(error)}`, { fix });
  });
  const close = (): void => client.stream.destroy();
  const { present } = await call<{ present: number }>((done) => client.QueryExtension('XWAYLAND', done));
  const { XDG_SESSION_TYPE: session } = process.env;
  // Older versions of Xwayland do not name themselves, but they have the session's first displays.
  if (present || (session === 'wayland' && /^:[01](\.|$)/.test(display))) {
    close();
    throw new DemoflyError('This desktop runs Wayland, of which ffmpeg would film only a black screen.', { fix });
  }
  const {
    root,
    pixel_width: width,
    pixel_height: height,
  } = screen[Number(/:\d+\.(\d+)$/.exec(display)?.[1] ?? 0)] ?? screen[0]!;

  async function watchInput(onEvent: (event: InputEvent) => void): Promise<boolean> {
    const record = await call<RecordExtension>((done) => client.require('record', done)).catch(() => undefined);
    if (!record) return false;
    const pointer = await call<{ rootX: number; rootY: number }>((done) => client.QueryPointer(root, done));
    let at = { x: pointer.rootX, y: pointer.rootY };
    onEvent({ ms: Date.now(), kind: 'move', ...at });
    const context = client.AllocID();
    record.CreateContext(context, 0, [record.CS.AllClients], [{ deviceEvents: { first: KEY_PRESS, last: MOTION } }]);
    // Events can arrive late, so they are timed by the server's clock, set against ours when the delay was least.
    let offsetMs = Infinity;
    const onData = ({ category, data }: { category: number; data: Buffer }): void => {
      for (
        let from = 0;
        category === record.Category.FromServer && from + EVENT_BYTES <= data.length;
        from += EVENT_BYTES
      ) {
        const [event, serverMs] = [readEvent(data.subarray(from)), data.readUInt32LE(from + 4)];
        offsetMs = Math.min(offsetMs, Date.now() - serverMs);
        // Only a motion is sure to say where the pointer is.
        if (event?.kind === 'move') at = { x: event.x, y: event.y };
        if (event) onEvent({ ...event, ...at, ms: serverMs + offsetMs });
      }
    };
    record.EnableContext(context, onData, () => undefined);
    return true;
  }
  return { display, size: { width, height }, watchInput, close };
}
