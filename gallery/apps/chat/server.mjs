// Serves the page, and streams one written answer at a steady pace in place of a model.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createUIMessageStream, pipeUIMessageStreamToResponse } from 'ai';
import sirv from 'sirv';

const [FIRST_WORD_MS, WORD_MS] = [800, 80];
const ANSWER = `I read **412 tickets** from this week. Three requests stand out:

1. **Export to CSV** came up 58 times, mostly from finance teams.
2. **Single sign-on** is holding up four large renewals.
3. **Dark mode** is the favourite on mobile, with 31 votes.

I would start with single sign-on, since it protects the most revenue.`;

async function writeAnswer({ writer }) {
  await sleep(FIRST_WORD_MS);
  const began = Date.now();
  writer.write({ type: 'text-start', id: 'answer' });
  // A bold phrase is sent whole, so that its asterisks never show.
  for (const [index, delta] of ANSWER.match(/(\*\*.+?\*\*|\S+)\s*/g).entries()) {
    await sleep(Math.max(0, began + index * WORD_MS - Date.now()));
    writer.write({ type: 'text-delta', id: 'answer', delta });
  }
  writer.write({ type: 'text-end', id: 'answer' });
}

const serveFile = sirv('public');
createServer((request, response) => {
  if (request.url !== '/api/chat') return serveFile(request, response);
  return pipeUIMessageStreamToResponse({ response, stream: createUIMessageStream({ execute: writeAnswer }) });
}).listen(4731, '127.0.0.1');
