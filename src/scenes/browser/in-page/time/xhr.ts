import type { InPage } from '../types.js';
import type { Channel } from './types.js';

/** Paces XMLHttpRequest: its events are held, and it shows the page only as much as they have announced. */
export function installXhr(inPage: InPage): void {
  interface State {
    channel?: Channel;
    name?: [method: string, url: string];
    /** Set while the request itself is further on than the page has been told. */
    shown?: { readyState: number; length: number };
    /** The same, as of the last event. */
    told: { readyState: number; length: number };
  }
  const { prototype } = XMLHttpRequest;
  const states = new WeakMap<XMLHttpRequest, State>();
  const real = (name: string): ((xhr: XMLHttpRequest) => unknown) => {
    const { get } = Object.getOwnPropertyDescriptor(prototype, name) as { get: () => unknown };
    return (xhr) => get.call(xhr);
  };
  const [readyState, responseText, response] = [real('readyState'), real('responseText'), real('response')];
  const isText = (xhr: XMLHttpRequest): boolean => xhr.responseType === '' || xhr.responseType === 'text';

  function hold(this: XMLHttpRequest, event: Event): void {
    const state = states.get(this)!;
    const { channel } = state;
    if (!channel || !event.isTrusted) return;
    const told = {
      readyState: readyState(this) as number,
      length: isText(this) ? (responseText(this) as string).length : 0,
    };
    let late = false;
    channel.arrive(() => {
      state.told = told;
      if (!late) return;
      state.shown = told;
      this.dispatchEvent(event instanceof ProgressEvent ? new ProgressEvent(event.type, event) : new Event(event.type));
      if (!channel.isHolding()) state.shown = undefined;
    });
    late = channel.isHolding();
    if (late) {
      event.stopImmediatePropagation();
      state.shown = state.told;
    }
    if (event.type === 'loadend') channel.end();
  }

  globalThis.XMLHttpRequest = new Proxy(XMLHttpRequest, {
    construct(target, args, subclass) {
      const xhr = Reflect.construct(target, args, subclass) as XMLHttpRequest;
      states.set(xhr, { told: { readyState: 0, length: 0 } });
      for (const type of ['readystatechange', 'progress', 'load', 'error', 'timeout', 'loadend'])
        xhr.addEventListener(type, hold, true);
      return xhr;
    },
  });

  function before(name: string, first: (state: State, xhr: XMLHttpRequest, args: unknown[]) => void): void {
    const original = Reflect.get(prototype, name) as (...args: unknown[]) => unknown;
    Reflect.set(prototype, name, function (this: XMLHttpRequest, ...args: unknown[]) {
      if (states.has(this)) first(states.get(this)!, this, args);
      return original.apply(this, args);
    });
  }
  function forget(state: State): void {
    state.channel?.drop();
    state.channel = state.shown = undefined;
  }
  before('open', (state, _, [method, url, ...rest]) => {
    forget(state);
    state.told = { readyState: 1, length: 0 };
    state.name = rest.length === 0 || rest[0] ? [String(method), String(url)] : undefined;
  });
  before('send', (state, xhr) => {
    if (state.name && readyState(xhr) === 1) state.channel ??= inPage.openChannel(state.name);
  });
  before('abort', (state, xhr) => {
    const overAlready = state.shown && state.shown.readyState < 4 && readyState(xhr) === 4;
    forget(state);
    if (overAlready) for (const type of ['abort', 'loadend']) xhr.dispatchEvent(new ProgressEvent(type));
  });

  const show = (name: string, value: (xhr: XMLHttpRequest, shown: State['shown']) => unknown): unknown =>
    Object.defineProperty(prototype, name, {
      get(this: XMLHttpRequest) {
        return value(this, states.get(this)?.shown);
      },
    });
  show('readyState', (xhr, shown) => shown?.readyState ?? readyState(xhr));
  show('responseText', (xhr, shown) => (responseText(xhr) as string).slice(0, shown?.length));
  show('response', (xhr, shown) =>
    !shown || shown.readyState === 4 ? response(xhr) : isText(xhr) ? xhr.responseText : null,
  );
}
