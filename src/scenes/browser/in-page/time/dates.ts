import type { InPage, InPageConfig } from '../types.js';

/** Puts every other way of telling or awaiting the time on the page's clock. */
export function installDates(inPage: InPage, config: InPageConfig): void {
  type Method = (this: never, ...args: never[]) => unknown;
  const RealDate = Date;
  const realDateNow = Date.now;
  const pageNow = performance.now.bind(performance);
  const openedAt = { pageMs: inPage.now(), dateMs: realDateNow() };
  const given = config.date && RealDate.parse(config.date.includes(':') ? config.date : `${config.date}T09:00`);
  let epoch: number | undefined;

  /** A pop-up can open before the recorder has had a chance to tell it the date. */
  function openersDate(): number | undefined {
    try {
      return (opener as typeof globalThis | null)?.demoflyInPage.dateMs();
    } catch {
      return undefined;
    }
  }
  const origin = (): number =>
    (epoch ??= (globalThis.demoflyDateMs ?? (given ? (openersDate() ?? given) : openedAt.dateMs)) - openedAt.pageMs);
  const dateNow = (): number => Math.floor(origin() + pageNow());
  inPage.dateMs = () => (given ? origin() + inPage.now() : undefined);
  inPage.catchUpDate = (dateMs) => {
    if (dateMs - dateNow() > 250) epoch = dateMs - inPage.now();
  };

  /** Gives a method other arguments, or another result. Does nothing where the browser lacks it. */
  function wrap<Args extends unknown[], This = unknown>(
    path: string,
    instead: (call: (...args: unknown[]) => unknown, self: This, ...args: Args) => unknown,
  ): void {
    const [owner, name] = findOwner(path);
    const original = owner && (Reflect.get(owner, name) as Method | undefined);
    if (!owner || !original) return;
    Reflect.set(owner, name, function (this: This, ...args: Args) {
      return instead((...passed) => Reflect.apply(original, this, passed), this, ...args);
    });
  }
  function findOwner(path: string): [object | undefined, string] {
    const names = path.split('.');
    const name = names.pop()!;
    return [names.reduce<object | undefined>((from, each) => from && Reflect.get(from, each), globalThis), name];
  }
  function redefine<This>(path: string, get: (self: This, real: () => unknown) => unknown): void {
    const [owner, name] = findOwner(path);
    const original = owner && Object.getOwnPropertyDescriptor(owner, name);
    if (!original?.get) return;
    Object.defineProperty(owner, name, {
      ...original,
      get(this: This) {
        return get(this, () => original.get!.call(this));
      },
    });
  }

  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, subclass) =>
      Reflect.construct(target, args.length > 0 ? args : [dateNow()], subclass) as Date,
    apply: () => new RealDate(dateNow()).toString(),
  });
  RealDate.now = dateNow;
  RealDate.prototype.constructor = Date;
  redefine('Performance.prototype.timeOrigin', origin);
  redefine('Intl.DateTimeFormat.prototype.format', (_, real) => {
    const format = real() as (date: unknown) => string;
    return (date?: unknown): string => format(date === undefined ? dateNow() : date);
  });
  wrap('Intl.DateTimeFormat.prototype.formatToParts', (call, _, date: unknown) => call(date ?? dateNow()));
  wrap('Temporal.Now.instant', (call) =>
    (call() as { constructor: { fromEpochMilliseconds(ms: number): unknown } }).constructor.fromEpochMilliseconds(
      dateNow(),
    ),
  );
  for (const kind of ['zonedDateTime', 'plainDateTime', 'plainDate', 'plainTime']) {
    wrap(
      `Temporal.Now.${kind}ISO`,
      (_, now: Record<string, () => Record<string, (zone: unknown) => unknown>>, zone: unknown) => {
        const clock = (findOwner('Temporal.Now.instant')[0] ?? now) as typeof now;
        const zoned = clock.instant!().toZonedDateTimeISO!(zone ?? clock.timeZoneId!()) as Record<
          string,
          () => unknown
        >;
        return kind === 'zonedDateTime' ? zoned : zoned[`toP${kind.slice(1)}`]!();
      },
    );
  }
  globalThis.File = new Proxy(File, {
    construct: (target, args, subclass) =>
      Reflect.construct(
        target,
        args.length < 2
          ? args
          : [
              args[0],
              args[1],
              {
                type: (args[2] as File | undefined)?.type,
                endings: (args[2] as FilePropertyBag | undefined)?.endings,
                lastModified: (args[2] as File | undefined)?.lastModified ?? dateNow(),
              },
            ],
        subclass,
      ) as File,
  });

  // Frameworks compare an event's time with performance.now(), and drop it if it seems old.
  const firstRead = new WeakMap<object, number>();
  const stamp = (self: object): number => firstRead.get(self) ?? firstRead.set(self, inPage.now()).get(self)!;
  redefine('Event.prototype.timeStamp', stamp);
  redefine('GeolocationPosition.prototype.timestamp', (self: object) => Math.floor(origin() + stamp(self)));
  redefine('IntersectionObserverEntry.prototype.time', stamp);
  wrap('Performance.prototype.mark', (call, _, name: string, options?: PerformanceMarkOptions) =>
    call(name, { startTime: inPage.now(), ...options }),
  );
  wrap(
    'Performance.prototype.measure',
    (call, _, name: string, from?: string | PerformanceMeasureOptions, to?: string) => {
      const options = typeof from === 'string' ? { start: from } : { ...from };
      if (to !== undefined || options.end !== undefined || options.duration !== undefined) return call(name, from, to);
      return call(name, { start: 0, ...options, end: inPage.now() });
    },
  );
  // Sound is not recorded, but players and editors draw by its clock.
  const soundClocks = new WeakMap<BaseAudioContext, { seconds: number; readAtMs: number }>();
  redefine('BaseAudioContext.prototype.currentTime', (context: BaseAudioContext, real) => {
    if (!(context instanceof AudioContext) || inPage.isRealtime()) return real();
    const { seconds, readAtMs } = soundClocks.get(context) ?? { seconds: real() as number, readAtMs: inPage.now() };
    const passed = context.state === 'running' ? (inPage.now() - readAtMs) / 1000 : 0;
    soundClocks.set(context, { seconds: seconds + passed, readAtMs: inPage.now() });
    return seconds + passed;
  });

  const after = setTimeout.bind(globalThis);
  wrap('AbortSignal.timeout', (_, __, ms: number) => {
    const controller = new AbortController();
    after(() => controller.abort(new DOMException('signal timed out', 'TimeoutError')), ms);
    return controller.signal;
  });
  wrap('Scheduler.prototype.postTask', (call, _, task: unknown, options?: { delay?: number; signal?: AbortSignal }) => {
    if (!options?.delay) return call(task, options);
    return new Promise((resolve) => {
      after(resolve, options.delay);
      options.signal?.addEventListener('abort', resolve);
    }).then(() => call(task, { ...options, delay: 0 }));
  });
  wrap('Atomics.waitAsync', (call, _, array: unknown, index: number, value: unknown, ms: number = Infinity) => {
    const wait = call(array, index, value, ms > 0 ? Infinity : ms) as { async: boolean; value: Promise<string> };
    if (wait.async && ms < Infinity)
      wait.value = Promise.race([wait.value, new Promise<string>((resolve) => after(resolve, ms, 'timed-out'))]);
    return wait;
  });

  // The browser judges cookies by the real date.
  const toReal = (dateMs: number): number => dateMs + realDateNow() - dateNow();
  const cookie = 'document' in globalThis && Object.getOwnPropertyDescriptor(Document.prototype, 'cookie');
  if (!cookie) return;
  Object.defineProperty(Document.prototype, 'cookie', {
    ...cookie,
    set(this: Document, text: unknown) {
      const shifted = String(text).replace(/(?<=;\s*expires\s*=)[^;]+/i, (written) => {
        const ms = RealDate.parse(written);
        return ms > dateNow()
          ? new RealDate(toReal(ms)).toUTCString()
          : ms > 0
            ? new RealDate(0).toUTCString()
            : written;
      });
      cookie.set!.call(this, shifted);
    },
  });
  wrap('CookieStore.prototype.set', (call, _, ...args: [{ expires?: number | Date } | string, string?]) => {
    const [first] = args;
    return typeof first === 'object' && first.expires
      ? call({ ...first, expires: toReal(Number(first.expires)) })
      : call(...args);
  });
}
