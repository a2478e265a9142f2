import type { InPage, InPageConfig } from '../types.js';

/** Gives workers the page's clock. One made from a Blob gets its script here; the recorder does the same for a file. */
export function installWorkers(inPage: InPage, { workerScript }: InPageConfig): void {
  const createUrl = URL.createObjectURL.bind(URL);
  const revokeUrl = URL.revokeObjectURL.bind(URL);
  const blobs = new Map<string, Blob>();
  const files = new Set<string>();
  URL.createObjectURL = (source) => {
    const url = createUrl(source);
    if (source instanceof Blob) blobs.set(url, source);
    return url;
  };
  URL.revokeObjectURL = (url) => {
    blobs.delete(url);
    revokeUrl(url);
  };
  const clockScript = (): string => `globalThis.demoflyDateMs = ${Date.now()};${workerScript}`;
  inPage.scriptForWorker = (url) => (files.has(url) ? clockScript() : undefined);

  function withClock(url: string): string | undefined {
    const script = clockScript();
    const [address = '', hash = ''] = url.split(/(?=#)/);
    const blob = blobs.get(address);
    if (blob) return createUrl(new Blob([script, blob], { type: 'text/javascript' })) + hash;
    const [, head, base64, body] = /^(data:[^,]*?(;base64)?,)(.*)/s.exec(url) ?? [];
    // Whole groups of three bytes can be joined to other base64.
    if (head)
      return (
        head + (base64 ? btoa(script.padEnd(Math.ceil(script.length / 3) * 3)) : encodeURIComponent(script)) + body
      );
    if (URL.canParse(address, document.baseURI)) files.add(new URL(address, document.baseURI).href);
    return undefined;
  }

  window.Worker = new Proxy(Worker, {
    construct(target, args: unknown[], subclass) {
      const url = withClock(String(args[0]));
      try {
        if (url) return Reflect.construct(target, [url, ...args.slice(1)], subclass) as Worker;
      } catch {
        // The page allows only addresses that it has vouched for.
      }
      return Reflect.construct(target, args, subclass) as Worker;
    },
  });
}

/** A worker's answer to a tick. Until the first one, it keeps real time, so that it cannot be left standing. */
export function installWorkerTick(inPage: InPage): void {
  let drew = false;
  inPage.drawListeners.push(() => (drew = true));
  inPage.setRealtime(true);
  inPage.tick = async ({ ms, paced, loopMs }) => {
    inPage.setRealtime(ms === 0);
    await inPage.keepPace(loopMs ? 0 : ms, paced);
    const strides = ms === 0 || loopMs ? 0 : Math.max(1, Math.min(6, Math.round(ms / (1000 / 60))));
    for (let i = 0; i < strides; i++) await inPage.advance(ms / strides);
    const dirty = drew;
    drew = false;
    // Its canvas reaches the screen with the browser's next frame.
    if (dirty && ms > 0) await inPage.realFrame();
    return {
      ...inPage.pending(),
      dirty,
      scripted: dirty,
      animating: false,
      periodsMs: [],
      spinners: [],
      inputs: [],
      nextTimerMs: inPage.nextTimerMs(),
      untrue: inPage.untrue.splice(0),
    };
  };
}
