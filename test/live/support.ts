import { chromium } from '@playwright/test';
import { afterAll, beforeAll, expect } from 'vitest';
import { parse } from 'yaml';
import { openRecorder } from '../../gallery/recorder-page.mjs';
import { findBrowser } from '../../src/record/browser.js';
import { serveSite, type Route } from '../support/site.js';

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** An element at a known place, so that a test can point at it in the picture. */
export const at = (x: number, y: number, html: string, width = 160, height = 30) =>
  html.replace(/^<\w+/, `$& style="position:absolute;left:${x}px;top:${y}px;width:${width}px;height:${height}px"`);

/** A site whose pages say, with `log(…)`, what was done to them. */
export async function serveLoggingSite(pages: Record<string, Route>) {
  const log: string[] = [];
  const head = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
    <style>* { box-sizing: border-box; margin: 0 } body { font: 16px sans-serif }</style>
    <script>let sent = Promise.resolve(); const log = (text) => void (sent = sent.then(() => fetch('/log?' + encodeURIComponent(text))))</script>`;
  const site = await serveSite({
    ...Object.fromEntries(
      Object.entries(pages).map(([path, page]) => [path, typeof page === 'string' ? head + page : page]),
    ),
    '/log': (request, response) => response.end(void log.push(decodeURIComponent(request.url!.slice(5)))),
  });
  return { ...site, log };
}

/** Gives a function that starts `demofly record` in a project, and opens its page. */
export function useRecorder() {
  let browser;
  const running = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findBrowser() });
  });
  afterAll(async () => {
    for (const { child } of running) child.kill();
    await Promise.all([browser?.close(), ...running.map(({ done }) => done)]);
  });
  return async (project, args: string[], viewport?) => {
    const command = project.start(['record', ...args, '--no-open']);
    running.push(command);
    const recorder = await openRecorder(browser, command.child, viewport);
    const finish = async () => {
      await recorder.button('Finish');
      const result = await command.done;
      expect({ code: result.code, errors: recorder.errors }, result.stderr).toEqual({ code: 0, errors: [] });
      return result;
    };
    return { ...recorder, command, finish };
  };
}

export const readActions = (project, name: string) => parse(project.read(`demos/${name}/actions.yaml`));

/** Steps without the phrases that they land on. */
export const withoutAnchors = (steps) => steps.map(({ at: _at, ...step }) => step);
