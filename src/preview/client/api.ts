import type { PageRequest, Reply, State, View } from '../protocol.js';
import { byId, problemParts } from './dom.js';

const TOAST_MS = { done: 4000, refused: 9000 };
const GONE = {
  message: 'The preview has stopped.',
  fix: 'Run `demofly preview` again, and open the address it prints.',
};

let toastTimer: number | undefined;

export function toast(reply: Reply): void {
  const box = byId('toast');
  if (reply.ok && !reply.message) return;
  box.replaceChildren(...problemParts({ message: '', ...reply }));
  box.className = reply.ok ? 'shown' : 'shown refused';
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => box.classList.remove('shown'), TOAST_MS[reply.ok ? 'done' : 'refused']);
}

async function post(path: string, type: string, body: BodyInit): Promise<Reply> {
  try {
    return (await (await fetch(path, { method: 'POST', headers: { 'Content-Type': type }, body })).json()) as Reply;
  } catch {
    return { ok: false, ...GONE };
  }
}

export function ask(request: PageRequest): Promise<Reply> {
  return post('api/order', 'application/json', JSON.stringify(request));
}

/** Sends a file, and then the request that says what it is for. */
export async function askWithFile(file: Blob, request: (upload: string) => PageRequest): Promise<Reply> {
  const sent = await post('api/upload', 'application/octet-stream', file);
  return sent.ok ? ask(request(sent.upload!)) : sent;
}

/** Asks, and shows the answer. */
export function send(request: PageRequest): void {
  void ask(request).then(toast);
}

export async function fetchView(): Promise<View> {
  const response = await fetch('api/view');
  if (!response.ok) throw new Error('The cut could not be loaded.');
  return (await response.json()) as View;
}

/** Calls back with the server's state, now and at each change. The browser reconnects by itself. */
export function follow(onState: (state: State) => void): void {
  const events = new EventSource('api/events');
  let last: State = { name: '', canUndo: false };
  events.addEventListener('message', ({ data }: MessageEvent<string>) => onState((last = JSON.parse(data) as State)));
  events.addEventListener('error', () => onState({ ...last, activity: undefined, problem: GONE }));
}
