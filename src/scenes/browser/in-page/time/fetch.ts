import type { InPage } from '../types.js';
import type { Channel } from './types.js';

/** Hands the page the answers to `fetch` at the pace at which they came. It gets the browser's own Response. */
export function installFetch(inPage: InPage): void {
  /** As much of a body as is due on the page's clock. */
  interface Body {
    chunks: Uint8Array[];
    done: boolean;
    failure?: { reason: unknown };
    waiting: (() => void)[];
    readers: number;
    cancel(reason: unknown): void;
  }
  const realFetch = fetch;
  const { prototype } = Response;
  const realBody = Reflect.get(
    Object.getOwnPropertyDescriptor(prototype, 'body')!,
    'get',
  ) as () => ReadableStream | null;
  const realClone = Reflect.get(prototype, 'clone');
  const bodies = new WeakMap<Response, Body>();
  const streams = new WeakMap<Response, ReadableStream>();

  const change = (body: Body): Promise<void> => new Promise((resolve) => body.waiting.push(resolve));
  function update(body: Body, changes: Partial<Body>): void {
    if (!body.done) Object.assign(body, changes);
    for (const wake of body.waiting.splice(0)) wake();
  }

  /** Reads a copy as fast as it comes, which times each chunk and leaves the page's own body untouched. */
  function follow(response: Response, channel: Channel): Body {
    const reader = (realBody.call(realClone.call(response)) as ReadableStream<Uint8Array>).getReader();
    const body: Body = {
      chunks: [],
      done: false,
      waiting: [],
      readers: 1,
      cancel(reason) {
        if (--body.readers > 0) return;
        channel.drop();
        reader.cancel(reason).catch(() => undefined);
      },
    };
    const readAll = async (): Promise<void> => {
      for (let part = await reader.read(); !part.done; part = await reader.read()) {
        const { value } = part;
        channel.arrive(() => {
          body.chunks.push(value);
          update(body, {});
        });
      }
    };
    const finish = (failure?: Body['failure']): void => {
      channel.arrive(() => update(body, { done: true, failure }));
      channel.end();
    };
    readAll().then(
      () => finish(),
      (reason: unknown) => finish({ reason }),
    );
    bodies.set(response, body);
    return body;
  }

  function pacedStream(response: Response, body: Body): ReadableStream {
    let [next, used] = [0, false];
    const use = (): void => {
      if (!used)
        realBody
          .call(response)!
          .cancel()
          .catch(() => undefined);
      used = true;
    };
    return new ReadableStream({
      type: 'bytes',
      async pull(controller) {
        use();
        while (next === body.chunks.length && !body.done) await change(body);
        if (body.failure && next === body.chunks.length) throw body.failure.reason;
        const chunk = body.chunks[next];
        if (chunk) {
          next++;
          return chunk.length > 0 ? controller.enqueue(chunk.slice()) : this.pull!(controller);
        }
        controller.close();
        controller.byobRequest?.respond(0);
      },
      cancel(reason) {
        use();
        body.cancel(reason);
      },
    });
  }

  Object.defineProperty(prototype, 'body', {
    get(this: Response) {
      const body = bodies.get(this);
      if (body && !streams.has(this) && !this.bodyUsed) streams.set(this, pacedStream(this, body));
      return streams.get(this) ?? realBody.call(this);
    },
  });
  prototype.clone = function (this: Response) {
    const [copy, body] = [realClone.call(this), bodies.get(this)];
    if (body) bodies.set(copy, body).get(copy)!.readers++;
    return copy;
  };
  for (const name of ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text']) {
    const read = Reflect.get(prototype, name) as (this: Response) => Promise<unknown>;
    Reflect.set(prototype, name, function (this: Response) {
      const [whole, body] = [read.call(this), bodies.get(this)];
      if (!body) return whole;
      return whole.finally(async () => {
        while (!body.done) await change(body);
        if (body.failure) throw body.failure.reason;
      });
    });
  }

  globalThis.fetch = function fetch(...args) {
    const answer = realFetch(...args);
    const [input, init] = args;
    const request = input instanceof Request ? input : undefined;
    const url = request?.url ?? String(input as string | URL);
    if (/^(blob|data):/.test(url)) return answer;
    const channel = inPage.openChannel([init?.method ?? request?.method ?? 'GET', url]);
    const signal = init?.signal ?? request?.signal;
    return new Promise((resolve, reject) => {
      let body: Body | undefined;
      const abort = (): void => {
        channel.drop();
        reject(signal!.reason);
        if (body) update(body, { done: true, failure: { reason: signal!.reason } });
      };
      if (signal?.aborted) abort();
      signal?.addEventListener('abort', abort, { once: true });
      answer.then(
        (response) => {
          if (signal?.aborted) return;
          if (response.headers.get('content-type')?.includes('event-stream')) channel.staysOpen();
          channel.arrive(() => resolve(response));
          if (realBody.call(response)) body = follow(response, channel);
          else channel.end();
        },
        (reason: unknown) => {
          channel.arrive(() => reject(reason));
          channel.end();
        },
      );
    });
  };
}
