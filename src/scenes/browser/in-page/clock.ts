import type { InPage, InPageConfig } from './types.js';

/** Gives the page a clock that moves only when the recorder steps it: timers, animation frames, Date and performance. */
export function installClock(inPage: InPage, config: InPageConfig): void {
  interface Timer {
    due: number;
    run: () => void;
    everyMs?: number;
    depth: number;
  }
  const RealDate = Date;
  const realNow = performance.now.bind(performance);
  const realTimeout = window.setTimeout.bind(window);
  const realFrame = window.requestAnimationFrame.bind(window);
  const timers = new Map<number, Timer>();
  const frameCallbacks = new Map<number, FrameRequestCallback>();
  let now = realNow();
  const epoch =
    (config.date ? RealDate.parse(config.date.includes(':') ? config.date : `${config.date}T09:00`) : RealDate.now()) -
    now;
  let nextId = 1;
  let depth = 0;
  let reads = 0;
  let kicked = false;
  let realtime = false;

  function read(): number {
    // A loop that spins until time has passed would otherwise never end.
    if (++reads > 50_000) now += 0.01;
    return now;
  }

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
      depth = timer.depth;
      guarded(timer.run);
      await nextTask();
      depth = 0;
    }
  }

  function schedule(repeats: boolean) {
    return (handler: TimerHandler, delay?: number, ...args: unknown[]): number => {
      // As in browsers, deeply nested timers take 4 ms, so a chain of them cannot stop the clock.
      const ms = Math.max(Number(delay) || 0, depth > 4 || repeats ? 4 : 0);
      const run = (): unknown => (typeof handler === 'function' ? handler.apply(window, args) : realTimeout(handler));
      timers.set(nextId, { due: now + ms, run, everyMs: repeats ? ms : undefined, depth: depth + 1 });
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

  const cancel = (id?: number): void => void timers.delete(Number(id));
  const dateNow = (): number => Math.floor(epoch + read());
  Object.assign(window, {
    setTimeout: schedule(false),
    setInterval: schedule(true),
    clearTimeout: cancel,
    clearInterval: cancel,
    requestAnimationFrame(callback: FrameRequestCallback): number {
      frameCallbacks.set(nextId, callback);
      return nextId++;
    },
    cancelAnimationFrame: (id: number): void => void frameCallbacks.delete(id),
    Date: new Proxy(RealDate, {
      construct: (target, args, subclass) =>
        Reflect.construct(target, args.length > 0 ? args : [dateNow()], subclass) as Date,
      apply: () => new RealDate(dateNow()).toString(),
    }),
  });
  RealDate.now = dateNow;
  RealDate.prototype.constructor = Date;
  performance.now = read;

  const format = Object.getOwnPropertyDescriptor(Intl.DateTimeFormat.prototype, 'format')!;
  Object.defineProperty(Intl.DateTimeFormat.prototype, 'format', {
    get(this: Intl.DateTimeFormat) {
      return (date?: Date | number): string =>
        (format.get!.call(this) as (date: Date | number) => string)(date ?? dateNow());
    },
  });
  // Frameworks compare an event's time with performance.now(), and drop it if it seems old.
  const eventTimes = new WeakMap<Event, number>();
  Object.defineProperty(Event.prototype, 'timeStamp', {
    get(this: Event) {
      if (!eventTimes.has(this)) eventTimes.set(this, now);
      return eventTimes.get(this);
    },
  });

  // Apps time the gap between events, as for a double click, and take none at all for a repeat of the same one.
  for (const type of ['pointerdown', 'pointerup', 'keydown', 'keyup']) {
    window.addEventListener(type, (event) => event.isTrusted && now++, true);
  }

  inPage.now = () => now;
  inPage.nextTimerMs = () => [...timers.values()].reduce((soonest, { due }) => Math.min(soonest, due - now), 1e9);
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

  inPage.setRealtime = (on) => {
    if (on === realtime) return;
    realtime = on;
    let last = realNow();
    const follow = (): void => {
      if (!realtime) return;
      const elapsed = realNow() - last;
      last += elapsed;
      void inPage.advance(elapsed).then(() => realFrame(follow));
    };
    follow();
  };
}
