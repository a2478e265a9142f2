import type { LiveInPage } from './types.js';

/** Remembers when each thing came into sight and why, to tell a slow result from what the pointer brought up. */
export function installSightings(live: LiveInPage): void {
  interface Sighting {
    /** The element's own words. */
    text: string;
    at: number;
    /** How often those have changed in quick succession. */
    changes: number;
    /** How often they changed before anyone had done anything, as a clock's do. */
    unasked: number;
    /** What the pointer had just reached, when that seems to be why it came. */
    owner?: Element;
    /** It was not there before, as opposed to saying something else. */
    isNew: boolean;
  }
  /** How long after the pointer arrives something is its doing: surely, and if the page is otherwise at rest. */
  const HOVER_MS = { sure: 80, likely: 1200, rest: 400 };
  /** Text that changes again within this long is still coming. */
  const STREAM_MS = 1500;
  const DIALOG = 'dialog, [aria-modal=true]';
  const NOTICE = '[role=status], [role=alert], output';
  const BUSY =
    /(…|\.\.\.)$|^\W*[a-z]+ing\W*$|please wait|in progress|^\W*((up)?load|sav|work|process|send|generat|fetch|think|search)ing\b(?!.*(complete|done|finished|failed))/i;
  /** What may differ in the next run: times, dates, long numbers and ids. */
  const PASSING =
    /\S*\d[:/-]\d\S*(\s?[ap]m)?|[\d.,]+\s?(ms|s|sec\w*|min\w*)\b|\S*\d{4}\S*|\b(?=\w*\d)(?=\w*[a-z])\w{6,}/i;
  const { real } = demoflyInPage;
  const now = (): number => real.now();
  const counts = { any: Math.random(), seen: Math.random(), focus: 0 };
  const loadedAt = now();
  const at = { press: -Infinity, input: -Infinity, answer: -Infinity, scan: -Infinity };
  let shown = new Map<Element, Sighting>();
  let reached: { element: Element; at: number; ownCount?: number } | undefined;
  let wasScanned = false;
  let [due, scanMs, scannedCount] = [false, 0, 0];

  const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

  function ownText({ childNodes }: Element): string {
    let text = '';
    for (const node of childNodes) if (node.nodeType === Node.TEXT_NODE) text += node.nodeValue;
    return text.trim();
  }

  /** The element that the pointer has reached, if this one is likely its doing, and not a click's or a server's. */
  function findOwner(element: Element, isNew: boolean): Element | undefined {
    const sinceMs = now() - (reached?.at ?? -Infinity);
    if (!reached || reached.at < at.input || sinceMs > HOVER_MS.likely) return undefined;
    const owner = reached.element;
    const [a, b] = [element.getBoundingClientRect(), owner.getBoundingClientRect()];
    const gap = Math.max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom);
    const isChart = owner.closest('canvas, svg') !== null;
    const isPanel =
      a.width * a.height > 0.4 * innerWidth * innerHeight || element.closest(DIALOG) !== owner.closest(DIALOG);
    if (isPanel || owner.matches('html, body') || (b.height > 200 && !isChart)) return undefined;
    // If nothing else has changed the document, only a style or the pointer's own events can have shown it.
    if (counts.any === scannedCount || counts.any === reached.ownCount) return gap < 400 ? owner : undefined;
    if (gap > 60 || now() - at.answer < HOVER_MS.sure || element.closest(NOTICE) || !(isNew || isChart))
      return undefined;
    const floats = live
      .lineage(element)
      .slice(0, 5)
      .some((each) => /fixed|absolute/.test(getComputedStyle(each).position));
    return sinceMs < HOVER_MS.sure || (floats && now() - at.input > HOVER_MS.rest) ? owner : undefined;
  }

  function scan(): void {
    const began = now();
    const next = new Map<Element, Sighting>();
    for (const root of demoflyInPage.roots()) {
      for (const element of root.querySelectorAll('*')) {
        if (!element.checkVisibility({ visibilityProperty: true })) continue;
        const [text, was] = [ownText(element), shown.get(element)];
        const parent = next.get(element.parentElement!);
        const sighting = (): Sighting => ({
          text,
          at: began,
          changes: was && began - was.at < STREAM_MS ? was.changes + 1 : 0,
          unasked: was ? was.unasked + Number(at.input < 0 && began - loadedAt > STREAM_MS) : 0,
          owner: parent?.at === began && parent.isNew && parent.owner ? parent.owner : findOwner(element, !was),
          isNew: !was,
        });
        if (was?.text !== text) counts.seen++;
        next.set(element, was?.text === text ? was : sighting());
      }
    }
    if (next.size !== shown.size) counts.seen++;
    [shown, due, at.scan, scanMs, scannedCount] = [next, false, now(), now() - began, counts.any];
  }

  /** A large page is looked over less often, so that it stays quick to use. */
  function scanSoon(): void {
    if (!due) real.after(Math.max(0, at.scan + Math.max(30, 8 * scanMs) - now()), () => due && scan());
    due = true;
  }

  demoflyInPage.changeListeners.push(() => {
    counts.any++;
    scanSoon();
  });
  const listen = (type: string, note: (event: Event) => void): void =>
    addEventListener(type, (event) => event.isTrusted && [note(event), scanSoon()], { capture: true, passive: true });
  for (const type of ['pointerup', 'keydown', 'wheel']) listen(type, () => (at.input = now()));
  for (const type of ['transitionend', 'animationend', 'load', 'toggle']) listen(type, () => undefined);
  for (const type of ['focusin', 'focusout']) listen(type, () => counts.focus++);
  listen('pointerdown', () => (at.press = at.input = now()));
  // This comes before the page's own handlers, and the move after them.
  addEventListener('pointerover', () => (wasScanned = counts.any === scannedCount), true);
  listen('pointermove', (event) => {
    const element = event.composedPath()[0] as Element;
    if (element === reached?.element || (event as PointerEvent).buttons > 0) return;
    reached = { element, at: now(), ownCount: wasScanned ? counts.any : undefined };
    // What a style shows on hover is there already, and the pointer may be on it by the next event.
    if (scanMs < 10 || now() - at.scan > 2 * scanMs) scan();
  });
  new PerformanceObserver(() => (at.answer = now())).observe({ type: 'resource' });

  live.countChanges = () => {
    if (due) scan();
    return { ...counts, any: counts.any + counts.seen };
  };

  live.findRevealers = (element) => {
    if (due) scan();
    const { owner, isNew, at: cameAt = 0 } = shown.get(element) ?? {};
    if (!owner?.isConnected || !isNew || cameAt < at.press || element.contains(owner)) return [];
    const earlier = (shown.get(owner)?.at ?? Infinity) < cameAt ? live.findRevealers(owner) : [];
    return [...earlier, live.resolve(owner, 'look')];
  };

  live.findTooltipOwner = () => {
    const { element, at: reachedAt = 0 } = reached ?? {};
    if (!element || reachedAt < at.input) return undefined;
    const owner = live.resolve(element, 'look');
    const brought = [...shown].some(
      ([each, seen]) =>
        seen.text && seen.owner && seen.at > at.input && owner.contains(seen.owner) && !each.closest('button, a'),
    );
    return brought ? owner : undefined;
  };

  /** The longest stretch of a text that the next run will show too. */
  function lastingPart(text: string): string {
    const pieces = text.replace(new RegExp(PASSING, 'gi'), '\n').split('\n');
    const [longest = ''] = pieces.map(tidy).sort((a, b) => b.length - a.length);
    return longest.length > 60 ? longest.slice(0, 60).replace(/\s+\S*$/, '') : longest.replace(/[\s#:(,·-]+$/, '');
  }

  live.findResult = (withinMs) => {
    if (due) scan();
    const since = now() - withinMs;
    const older = [...shown.values()]
      .flatMap(({ text, at: cameAt }) => (cameAt < since ? text : []))
      .join('\n')
      .toLowerCase();
    const results = [...shown].flatMap(([element, { text: own, at: cameAt, changes, unasked, owner }]) => {
      const isChanging = changes > 2 && now() - cameAt < STREAM_MS;
      if (cameAt < since || !own || unasked > 1 || owner || isChanging || (element as HTMLElement).isContentEditable)
        return [];
      const { top, bottom, width } = element.getBoundingClientRect();
      const whole = tidy(element.textContent);
      const text = lastingPart(whole);
      const isUsable = /\p{L}{2}/u.test(text) && !BUSY.test(whole) && !older.includes(text.toLowerCase());
      if (!isUsable || width <= 1 || bottom < 0 || top > innerHeight || demoflyInPage.isMasked(element)) return [];
      const rank = element.closest(NOTICE) ? 2 : element.closest('h1, h2, h3') ? 1 : 0;
      return [{ text, ageMs: now() - cameAt, rank }];
    });
    const newestMs = Math.min(...results.map(({ ageMs }) => ageMs));
    return results.filter(({ ageMs }) => ageMs < newestMs + 300).sort((a, b) => b.rank - a.rank)[0];
  };
}
