import type { InPage } from '../types.js';
import type { Channel } from './types.js';

/** Hands the page the messages of WebSockets and server-sent events at the pace at which they came. */
export function installSockets(inPage: InPage): void {
  /** A development server's own socket has nothing to show, and some frameworks wait for it before they start. */
  const DEV_SERVER = /vite-(hmr|ping)|[/_-]hmr\b|sockjs-node|livereload|ng-cli-ws/;
  /** Socket.IO's are single digits. */
  const isHeartbeat = (data: unknown, { url }: WebSocket): boolean =>
    typeof data === 'string' &&
    data.length < 100 &&
    (url.includes('EIO=') ? /^[23]$/ : /^(\{\W*(type|event|op|action)\W+)?(p[io]ng|heartbeat|keep-?alive)("|$)/i).test(
      data,
    );
  const copy = (event: Event): Event => {
    if (event instanceof CloseEvent) return new CloseEvent(event.type, event);
    if (!(event instanceof MessageEvent)) return new Event(event.type);
    const { data, origin, lastEventId } = event as MessageEvent<unknown>;
    return new MessageEvent(event.type, { data, origin, lastEventId });
  };

  /** Lets an event through if it is due, and otherwise sends a copy when it is. */
  function pace(event: Event, channel: Channel, to: EventTarget, then?: () => void): void {
    let [passed, late] = [false, event.target !== to];
    channel.arrive(
      () => {
        passed = true;
        then?.();
        if (late) to.dispatchEvent(copy(event));
      },
      to instanceof WebSocket && isHeartbeat((event as MessageEvent).data, to),
    );
    late = true;
    if (!passed) event.stopImmediatePropagation();
  }

  const sockets = new WeakMap<
    WebSocket,
    { channel: Channel; sentAt: number; closing?: boolean; seemsOpen?: boolean }
  >();
  globalThis.WebSocket = new Proxy(WebSocket, {
    construct(target, args, subclass) {
      const socket = Reflect.construct(target, args, subclass) as WebSocket;
      if (DEV_SERVER.test(`${socket.url} ${String(args[1])}`)) return socket;
      const state: ReturnType<typeof sockets.get> = { channel: inPage.openChannel(), sentAt: inPage.real.now() };
      const lag = (): number => inPage.real.now() - inPage.now();
      let [heardAt, lagAtOpen] = [0, Infinity];
      const onEvent = (event: Event): void => {
        if (!event.isTrusted || state.closing) return;
        const now = inPage.real.now();
        if (event.type === 'message') {
          if (!isHeartbeat((event as MessageEvent).data, socket)) heardAt = now;
          return pace(event, state.channel, socket);
        }
        // A server that closes after its answer does so on the heels of it, and cleanly.
        const finished = now - heardAt < 1000 && (event as CloseEvent).code === 1000;
        if (event.type === 'close' && !finished && now - state.sentAt > 1500 && lag() - lagAtOpen > 1000)
          inPage.untrue.push('socket');
        state.seemsOpen = lagAtOpen < Infinity;
        pace(event, state.channel, socket, () => (state.seemsOpen = false));
        if (event.type === 'close') state.channel.end();
      };
      socket.addEventListener('open', () => (lagAtOpen = lag()));
      for (const type of ['message', 'error', 'close']) socket.addEventListener(type, onEvent, true);
      sockets.set(socket, state);
      return socket;
    },
  });
  const { prototype } = WebSocket;
  const [send, close] = [Reflect.get(prototype, 'send'), Reflect.get(prototype, 'close')];
  const readyState = Object.getOwnPropertyDescriptor(prototype, 'readyState')!;
  prototype.send = function (this: WebSocket, data) {
    send.call(this, data);
    const state = sockets.get(this);
    if (state) state.sentAt = inPage.real.now();
    if (state && !isHeartbeat(data, this)) inPage.expectReply();
  };
  prototype.close = function (this: WebSocket, ...args) {
    close.apply(this, args);
    const state = sockets.get(this);
    if (!state) return;
    // The server has closed it already, so the browser will not say so again.
    if (state.seemsOpen)
      inPage.at(inPage.now(), () => this.dispatchEvent(new CloseEvent('close', { code: 1000, wasClean: true })));
    [state.closing, state.seemsOpen] = [true, false];
    state.channel.drop();
  };
  Object.defineProperty(prototype, 'readyState', {
    get(this: WebSocket) {
      return sockets.get(this)?.seemsOpen ? 1 : (readyState.get!.call(this) as number);
    },
  });

  const RealSource = EventSource;
  const RETRY_MS = 3000;
  /** The page's object stands apart from the connection, which must not ask again for an answer that is still being shown. */
  class PacedSource extends EventTarget {
    readyState = 0;
    readonly url: string;
    readonly withCredentials: boolean;
    #source!: EventSource;
    #channel!: Channel;
    #resumable = false;
    readonly #types = new Set(['open', 'message', 'error']);

    constructor(url: string | URL, init?: EventSourceInit) {
      super();
      this.#connect(url, init);
      ({ url: this.url, withCredentials: this.withCredentials } = this.#source);
      for (const type of this.#types) {
        const call = (event: Event): unknown =>
          (Reflect.get(this, `on${type}`) as EventListener | null)?.call(this, event);
        super.addEventListener(type, call);
      }
    }

    #connect(url: string | URL, init?: EventSourceInit): void {
      this.#source = new RealSource(url, init);
      this.#channel = inPage.openChannel();
      for (const type of this.#types) this.#source.addEventListener(type, this.#forward);
    }

    readonly #forward = (event: Event): void => {
      const [source, channel] = [this.#source, this.#channel];
      const state = source.readyState;
      this.#resumable ||= Boolean((event as MessageEvent).lastEventId);
      const restarts = state === 0 && !this.#resumable && channel.isHolding();
      if (restarts) source.close();
      pace(event, channel, this, () => {
        this.readyState = state;
        if (restarts) inPage.at(inPage.now() + RETRY_MS, () => this.readyState === 0 && this.#connect(this.url, this));
      });
      if (source.readyState === 2) channel.end();
    };

    override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
      this.#types.add(args[0]);
      this.#source.addEventListener(args[0], this.#forward);
      super.addEventListener(...args);
    }

    close(): void {
      this.readyState = 2;
      this.#source.close();
      this.#channel.drop();
    }
  }
  const STATES = { CONNECTING: 0, OPEN: 1, CLOSED: 2 };
  Object.assign(PacedSource.prototype, STATES, { onopen: null, onmessage: null, onerror: null });
  Object.defineProperty(Object.assign(PacedSource, STATES), 'name', { value: 'EventSource' });
  Object.assign(globalThis, { EventSource: PacedSource });

  // These cannot be paced, so the recorder is told when they keep sending.
  function noticeChatter(source: EventTarget, kind: 'peer' | 'shared worker'): void {
    const times: number[] = [];
    source.addEventListener('message', () => {
      if (inPage.real.now() - (times.at(-1) ?? 0) > 50) times.push(inPage.real.now());
      if (times.length >= 10 && times.at(-1)! - times.splice(0)[0]! < 12_000) inPage.untrue.push(kind);
    });
  }
  const notices: Record<string, (made: never) => void> = {
    SharedWorker: ({ port }: SharedWorker) => noticeChatter(port, 'shared worker'),
    RTCPeerConnection: (peer: RTCPeerConnection) =>
      peer.addEventListener('datachannel', ({ channel }) => noticeChatter(channel, 'peer')),
    WebTransport: () => inPage.untrue.push('peer'),
  };
  for (const [name, notice] of Object.entries(notices).filter(([each]) => each in globalThis)) {
    const construct = (...args: Parameters<typeof Reflect.construct>): object => {
      const made = Reflect.construct(...args) as object;
      notice(made as never);
      return made;
    };
    Reflect.set(globalThis, name, new Proxy(Reflect.get(globalThis, name) as () => void, { construct }));
  }
}
