import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** It saves a draft as many mail apps do: by making a new one and deleting the one before. */
const PAGE = `<!doctype html><title>Post</title><h1>Inbox</h1>
  <p class="private" style="background: #f00; width: 200px">Imogen's number</p>
  <button onclick="box.showModal()">Compose</button>
  <button onclick="fetch('/api/drafts/1', { method: 'DELETE' })">Tidy up</button>
  <iframe srcdoc="<button>Calendar</button>" height="50"></iframe>
  <dialog id="box"><input><button onclick="save()">Keep</button><p id="said"></p></dialog>
  <script>
    let last;
    async function save() {
      const { id } = await (await fetch('/api/drafts', { method: 'POST', body: '{}' })).json();
      if (last) await fetch('/api/drafts/' + last, { method: 'DELETE' });
      said.textContent = last ? 'Kept again' : 'Kept once';
      last = id;
    }
  </script>`;

export async function serveMail() {
  const writes: string[] = [];
  let id = 1;
  const server = createServer(({ method, url }, response) => {
    if (method === 'GET') return response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE);
    writes.push(`${method} ${url}`);
    return response.writeHead(200).end(JSON.stringify(method === 'POST' ? { id: ++id, ownerId: 1 } : {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { writes, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export const SMALL =
  'viewport: 640x360\nvideo: { size: 426x240, fps: 10 }\nlook: plain\nmask: [.private]\ntimeout: 1s\n';

export const step = (verb: string, target: string | null, value: string | null = null, at: string | null = null) => ({
  verb,
  target,
  value,
  position: null,
  by: null,
  at,
});
export const click = (name: string, at: string | null = null) =>
  step('click', `{ role: button, name: ${name} }`, null, at);
export const scene = (words: string, steps: object[], done = true) => ({
  json: { start: null, setup: [], beats: [words], steps, card: null, done },
});

/** The JSON and the images of a request's last message. */
export function lastMessage({ body }) {
  const { content } = body.messages.at(-1);
  const [{ text }, ...pictures] = typeof content === 'string' ? [{ text: content }] : content;
  return {
    ...JSON.parse(text),
    images: pictures.map(({ image_url }) => Buffer.from(image_url.url.split(',')[1], 'base64')),
  };
}
