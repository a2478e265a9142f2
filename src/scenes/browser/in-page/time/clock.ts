import type { InPage } from '../types.js';

/** Gives a page or a worker timers and animation frames that move only when the recorder steps them. */
export function installClock(inPage: InPage): void {
  type Cause = 'typing' | 'press';
  interface Timer {
    due: number;
    run: () => void;
    everyMs?: number;
    depth: number;
    /** The input that set it going, itself or through other timers. */
    cause?: Cause;
    /** It is demofly's, not the page's. */
    hidden?: boolean;
  }
  const NEVER = 1e9;
  /** How long after an input its timers are set, and how long after it they may still be its result. */
  const REACTION_MS = { set: 60, due: 2700 };
  const realNow = performance.now.bind(performance);
  const realTimeout = setTimeout.bind(globalThis) as typeof window.setTimeout;
  const realClear = clearTimeout.bind(globalThis);
  const realFrame = requestAnimationFrame.bind(globalThis);
  const timers = new Map<number, Timer>();
  const frameCallbacks = new Map<number, FrameRequestCallback>();
  let now = realNow();
  // A worker's imports may have set real timers already.
  let nextId = 100_000;
  let running: Timer | undefined;
  let input = { atMs: -NEVER, cause: 'press' as Cause };
  let reads = 0;
  let kicked = false;
  let following: object | undefined;

  /** Lets promises and React's scheduler run, as they would between two real tasks. */
  const channel = new MessageChannel();
  const waiting: (() => void)[] = [];
  channel.port1.onmessage = () => waiting.shift()?.();
  const nextTask = (): Promise<void> =>
    new Promise((resolve) => {
      waiting.push(resolve);
      channel.port2.postMessage(0);
    });

  function guarded(run: () => void): void {
    try {
      run();
    } catch (error) {
      reportError(error);
    }
  }

  async function runTimers(until: number): Promise<void> {
    for (;;) {
      let first: [number, Timer] | undefined;
      for (const entry of timers) if (entry[1].due <= until && (!first || entry[1].due < first[1].due)) first = entry;
      if (!first) return;
      const [id, timer] = first;
      now = Math.max(now, timer.due);
      if (timer.everyMs === undefined) timers.delete(id);
      else timer.due = now + timer.everyMs;
      running = timer;
      guarded(timer.run);
      await nextTask();
      running = undefined;
    }
  }

  /** A server counts real seconds between heartbeats, so one goes out as soon as it is due on either clock. */
  function keepBeating(id: number, timer: Timer, everyMs: number): void {
    const { run } = timer;
    let lastAt = realNow();
    timer.run = () => {
      lastAt = realNow();
      run();
    };
    const watch = (): void => {
      if (!timers.has(id)) return;
      if (realNow() - lastAt >= everyMs && inPage.hasSocket()) {
        timer.due = now + everyMs;
        guarded(timer.run);
      }
      realTimeout(watch, 250);
    };
    watch();
  }

  function schedule(repeats: boolean) {
    return (handler: TimerHandler, delay?: number, ...args: unknown[]): number => {
      const depth = running?.depth ?? 0;
      // As in browsers, deeply nested timers take 4 ms, so a chain of them cannot stop the clock.
      const ms = Math.max(Number(delay) | 0, depth > 4 || repeats ? 4 : 0);
      const run = (): unknown =>
        typeof handler === 'function' ? handler.apply(globalThis, args) : realTimeout(handler);
      const timer: Timer = { due: now + ms, run, everyMs: repeats ? ms : undefined, depth: depth + 1 };
      // What a debounce sets going is judged like a press: it may be the result, or take the result away again.
      if (!repeats && timer.due - input.atMs <= REACTION_MS.due)
        timer.cause = running
          ? running.cause && 'press'
          : now - input.atMs <= REACTION_MS.set
            ? input.cause
            : undefined;
      // A debounce that finds itself early sets the same function going again.
      if (timer.cause && running && handlers.get(running) === handler) timer.cause = running.cause;
      handlers.set(timer, handler);
      timers.set(nextId, timer);
      if (
        repeats &&
        ms >= 1000 &&
        /^.{0,200}((?<![a-z])ping|Ping|[Hh]eart[Bb]eat|[Kk]eep-?[Aa]live).{0,200}$/s.test(String(handler))
      )
        keepBeating(nextId, timer, ms);
      if (ms === 0 && !kicked) {
        kicked = true;
        realTimeout(() => {
          kicked = false;
          void runTimers(now);
        });
      }
      return nextId++;
    };
  }

  const handlers = new WeakMap<Timer, TimerHandler>();
  function cancel(id?: number): void {
    if (!timers.delete(Number(id))) realClear(id);
  }
  Object.assign(globalThis, {
    setTimeout: schedule(false),
    setInterval: schedule(true),
    clearTimeout: cancel,
    clearInterval: cancel,
    requestAnimationFrame(callback: FrameRequestCallback): number {
      frameCallbacks.set(nextId, callback);
      return nextId++;
    },
    cancelAnimationFrame: (id: number): void => void frameCallbacks.delete(id),
  });
  if ('requestIdleCallback' in globalThis) {
    // Idle work starts at once, but work that keeps asking for more gets one turn to a frame.
    const realIdle = requestIdleCallback.bind(globalThis);
    const wanted = new Set<number>();
    let idling = false;
    globalThis.cancelIdleCallback = (id) => void wanted.delete(id);
    globalThis.requestIdleCallback = (callback, options) => {
      const id = nextId++;
      const ask = (): unknown =>
        realIdle((deadline) => {
          idling = true;
          if (wanted.delete(id)) guarded(() => callback(deadline));
          idling = false;
        }, options);
      wanted.add(id);
      if (idling) inPage.at(now + 16, ask);
      else ask();
      return id;
    };
  }
  // A loop that spins until time has passed would otherwise never end.
  performance.now = () => (++reads > 50_000 ? (now += 0.01) : now);

  function noteInput(event: Event): void {
    if (!event.isTrusted) return;
    // Apps time the gap between events, as for a double click, and take none at all for a repeat of the same one.
    if (/(down|up)$/.test(event.type)) now++;
    const typed = event.type === 'beforeinput' || (event.type === 'input' && event instanceof InputEvent);
    const stillTyping = input.cause === 'typing' && event.type === 'keyup';
    input = { atMs: now, cause: typed || stillTyping ? 'typing' : 'press' };
    for (const listener of inPage.inputListeners) listener(event);
  }
  const inputs =
    'document' in globalThis
      ? 'pointermove pointerdown pointerup keydown keyup beforeinput input wheel drop'
      : 'message';
  for (const type of inputs.split(' ')) addEventListener(type, noteInput, { capture: true, passive: true });

  const soonest = (wanted: (timer: Timer) => boolean): number =>
    [...timers.values()].reduce((ms, timer) => (wanted(timer) ? Math.min(ms, timer.due - now) : ms), NEVER);
  inPage.now = () => now;
  inPage.real = { now: realNow, after: (ms, run) => void realTimeout(run, ms) };
  inPage.at = (due, run) => void timers.set(nextId++, { due, run, depth: 0, hidden: true });
  inPage.nextTimerMs = () => soonest(({ hidden }) => !hidden);
  inPage.nextReactionMs = () => ({
    typing: soonest(({ cause }) => cause === 'typing'),
    press: soonest(({ cause }) => cause === 'press'),
  });
  inPage.isReacting = () => now - input.atMs <= REACTION_MS.due;
  inPage.realFrame = async () => {
    await new Promise((resolve) => [realFrame(resolve), realTimeout(resolve, 60)]);
    await nextTask();
  };

  inPage.advance = async (ms) => {
    const until = now + ms;
    reads = 0;
    await runTimers(until);
    now = Math.max(now, until);
    for (const listener of inPage.frameListeners) listener(ms);
    const due = [...frameCallbacks.keys()];
    for (const id of due) {
      const callback = frameCallbacks.get(id);
      frameCallbacks.delete(id);
      if (callback) guarded(() => callback(now));
      await Promise.resolve();
    }
    if (due.length > 0) await nextTask();
  };

  inPage.isRealtime = () => following !== undefined;
  inPage.setRealtime = (on) => {
    if (on === inPage.isRealtime()) return;
    const turn = (following = on ? {} : undefined);
    for (const mover of inPage.movers) mover.setRealtime?.(on);
    let last = realNow();
    const follow = (): void => {
      if (!on || following !== turn) return;
      const elapsed = realNow() - last;
      last += elapsed;
      void inPage.advance(elapsed).then(() => ('document' in globalThis ? realFrame(follow) : realTimeout(follow, 16)));
    };
    follow();
  };
}
