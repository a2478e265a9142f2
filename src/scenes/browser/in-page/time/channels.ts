import type { InPage } from '../types.js';
import type { Channel } from './types.js';

/**
 * Servers keep real time while the page's runs slow, so a streamed answer would come all at once. Each arrival is timed
 * against its cause on the real clock, and handed to the page when as much time has passed on its own.
 */
export function installChannels(inPage: InPage): void {
  interface Line {
    /** A request's method and path. */
    name?: string;
    /** The moment at which the two clocks were last set side by side. */
    anchor: { realMs: number; pageMs: number };
    held: { dueMs: number; deliver: () => void }[];
    open: boolean;
    /** It stays open, and answers now and then. */
    socket: boolean;
    /** What it brings is a result that should be filmed. */
    awaited: boolean;
    /** Arrivals since it was last asked, and when the first of them came. */
    parts: number;
    firstRealMs: number;
    /** When it was last asked or heard from. */
    lastRealMs: number;
    /** When its latest unasked messages came. */
    chatter: number[];
    /** It never pauses, so a reply cannot be told from the rest: it is awaited until this time on the page's clock. */
    feedUntilMs?: number;
  }
  const NEVER = 1e9;
  /** A quicker answer is passed straight on, and so is what follows on its heels. */
  const QUICK_MS = { answer: 250, rest: 25 };
  /** Real time for which a socket is listened to, after a question or a part of the answer. */
  const LISTEN_MS = 2500;
  const { real } = inPage;
  const lines = new Set<Line>();
  /** When a request that was not waited for last ended, by name. A long poll is asked again at once. */
  const polled = new Map<string, number>();
  /** Undefined until the first tick. */
  let paced: boolean | undefined;

  const moment = (): Line['anchor'] => ({ realMs: real.now(), pageMs: inPage.now() });
  const pageTimeNow = ({ anchor }: Line): number => anchor.pageMs + real.now() - anchor.realMs;

  function tidy(line: Line): void {
    if (line.open || line.held.length > 0 || !lines.delete(line)) return;
    if (line.name && !line.awaited) polled.set(line.name, inPage.now());
  }

  function release(line: Line, untilMs: number): void {
    while (line.held[0] && line.held[0].dueMs <= untilMs) line.held.shift()!.deliver();
    tidy(line);
  }

  function arrive(line: Line, deliver: () => void, atOnce: boolean): void {
    if (!lines.has(line)) return;
    if (atOnce) return deliver();
    const realMs = real.now();
    const sinceMs = realMs - line.anchor.realMs;
    const first = line.parts++ === 0;
    if (first) line.firstRealMs = realMs;
    const unasked = !line.awaited || line.feedUntilMs !== undefined;
    if (unasked && realMs - (line.chatter.at(-1) ?? 0) > 400) line.chatter = [...line.chatter.slice(-2), realMs];
    line.lastRealMs = realMs;
    const quick = sinceMs < (first && !line.socket ? QUICK_MS.answer : QUICK_MS.rest);
    const dueMs = Math.max(line.held.at(-1)?.dueMs ?? 0, pageTimeNow(line));
    if (line.held.length === 0 && (!paced || quick || dueMs <= inPage.now())) {
      if (!paced || (quick && first)) line.anchor = moment();
      return deliver();
    }
    const part = { dueMs, deliver };
    line.held.push(part);
    // One at a time, so that the page's promises run between them.
    inPage.at(dueMs, () => {
      if (line.held[0] === part) line.held.shift()!.deliver();
      tidy(line);
    });
  }

  inPage.openChannel = (request): Channel => {
    const name = request && `${request[0].toUpperCase()} ${request[1].replace(/^\w+:\/\/[^/]*|[?#].*/g, '')}`;
    const line: Line = {
      name,
      anchor: moment(),
      held: [],
      open: true,
      socket: !name,
      awaited: name ? inPage.now() - (polled.get(name) ?? -NEVER) > 100 : inPage.isReacting(),
      parts: 0,
      firstRealMs: 0,
      lastRealMs: real.now(),
      chatter: [],
    };
    if (name && !/^(GET|HEAD) /.test(name)) inPage.expectReply();
    lines.add(line);
    const asked = inPage.isReacting();
    return {
      arrive: (deliver, atOnce = false) => arrive(line, deliver, atOnce),
      end() {
        line.open = false;
        tidy(line);
      },
      drop() {
        line.held = [];
        lines.delete(line);
      },
      staysOpen() {
        // On camera it may be an answer that a new page asked for by itself.
        if (!asked) [line.socket, line.awaited] = [true, line.awaited && paced !== false];
      },
      isHolding: () => line.held.length > 0,
    };
  };

  inPage.expectReply = () => {
    if (!inPage.isReacting()) return;
    for (const line of lines) {
      if (!line.socket || !line.open) continue;
      // A feed that never pauses has run far ahead, and the reply would queue behind all of it.
      if (!line.awaited) release(line, Infinity);
      if (line.held.length > 0) continue;
      const isFeed = line.chatter.length > 2 && real.now() - line.chatter[0]! < 3 * LISTEN_MS;
      line.feedUntilMs = isFeed ? inPage.now() + LISTEN_MS : undefined;
      Object.assign(line, { anchor: moment(), awaited: true, parts: 0, lastRealMs: real.now() });
    }
  };
  inPage.inputListeners.push(() => {
    polled.clear();
    for (const line of lines) if (!line.awaited && line.held.length === 0) line.anchor = moment();
  });
  inPage.hasSocket = () => [...lines].some(({ socket, open }) => socket && open);

  inPage.keepPace = async (ms, on) => {
    if (on !== paced) {
      for (const line of lines) {
        release(line, Infinity);
        if (line.socket && !on) line.awaited = false;
        if (line.socket || line.parts > 0) line.anchor = moment();
      }
    }
    paced = on;
    const heardUntil = Math.min(...[...lines].filter(({ open }) => open).map(pageTimeNow));
    const aheadMs = Math.min(ms, inPage.now() + ms - heardUntil);
    if (paced && aheadMs > 0) await new Promise<void>((resolve) => real.after(aheadMs, resolve));
  };

  inPage.pending = () => {
    for (const line of lines) {
      const silent = line.socket && line.held.length === 0 && real.now() - line.lastRealMs > LISTEN_MS;
      if (silent || inPage.now() > (line.feedUntilMs ?? NEVER)) line.awaited = false;
    }
    const awaited = [...lines].filter((line) => line.awaited);
    const requests = awaited.filter(({ open, socket }) => open && !socket);
    const streams = awaited.filter(
      (line) =>
        line.feedUntilMs === undefined &&
        line.parts - line.held.length > 2 &&
        line.lastRealMs - line.firstRealMs > 150 &&
        (line.held.length > 0 || !line.socket || real.now() - line.lastRealMs < 600),
    );
    return {
      dueMs: Math.min(NEVER, ...awaited.flatMap(({ held }) => (held[0] ? held[0].dueMs - inPage.now() : []))),
      unanswered: requests.filter(({ parts }) => parts === 0).map(({ name }) => name!),
      receiving: requests.some(({ parts }) => parts > 0),
      listening: awaited.some(({ open, socket }) => open && socket),
      streaming: streams.length > 0,
      ending: streams.some(({ open }) => !open),
    };
  };

  inPage.giveUp = () => {
    for (const line of lines) {
      line.awaited = false;
      if (line.parts > 2)
        Object.assign(line, { socket: true, chatter: Array.from({ length: 3 }, () => line.lastRealMs) });
    }
  };
}
