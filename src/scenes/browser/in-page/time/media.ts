import type { InPage } from '../types.js';

/** Steps video and sound. They go on playing at a rate of zero, and are moved to where the page's clock has got to. */
export function installMedia(inPage: InPage): void {
  interface Player {
    /** The rate that the page believes in. */
    rate: number;
    /** Where it should be, in seconds. */
    position: number;
    /** The events that it fires are caused by a step. */
    stepping: boolean;
    /** It has been given time to start since it was last told to play. */
    awaited?: boolean;
  }
  const LONGEST_SEEK_MS = 3000;
  const { prototype } = HTMLMediaElement;
  const rate = Object.getOwnPropertyDescriptor(prototype, 'playbackRate')!;
  const time = Object.getOwnPropertyDescriptor(prototype, 'currentTime')!;
  const play = Reflect.get(prototype, 'play');
  const players = new Map<HTMLMediaElement, Player>();
  const listening = new WeakSet<EventTarget>();
  const shownAt = (media: HTMLMediaElement): number => time.get!.call(media) as number;
  const isLive = (media: HTMLMediaElement): boolean => media.srcObject instanceof MediaStream;

  function onEvent(event: Event): void {
    const media = event.target;
    if (!(media instanceof HTMLMediaElement)) return;
    const player = players.get(media);
    if (event.type === 'emptied' && player)
      Object.assign(player, { rate: media.defaultPlaybackRate, position: 0, stepping: false });
    if (/^(play|loadedmetadata)$/.test(event.type)) take(media);
    else if (
      event.isTrusted &&
      player &&
      (event.type === 'ratechange' || (player.stepping && event.type !== 'emptied'))
    )
      event.stopImmediatePropagation();
  }
  function listen(target: EventTarget): void {
    if (listening.has(target)) return;
    listening.add(target);
    for (const type of 'play loadedmetadata emptied ratechange seeking seeked waiting playing canplay canplaythrough'.split(
      ' ',
    ))
      target.addEventListener(type, onEvent, true);
  }
  listen(window);
  inPage.rootListeners.push(listen);

  function take(media: HTMLMediaElement): void {
    if (inPage.isRealtime() || isLive(media)) return;
    if (!players.has(media))
      players.set(media, { rate: media.playbackRate, position: shownAt(media), stepping: false });
    players.get(media)!.stepping = false;
    rate.set!.call(media, 0);
    listen(media);
  }

  prototype.play = function (this: HTMLMediaElement) {
    const player = players.get(this);
    if (player && this.ended) player.position = 0;
    if (player) player.awaited = false;
    take(this);
    return play.call(this);
  };
  Object.defineProperties(prototype, {
    playbackRate: {
      get(this: HTMLMediaElement) {
        return players.get(this)?.rate ?? (rate.get!.call(this) as number);
      },
      set(this: HTMLMediaElement, value: number) {
        const player = players.get(this);
        if (!player) rate.set!.call(this, value);
        else if (player.rate !== Number(value)) {
          player.rate = Number(value);
          queueMicrotask(() => this.dispatchEvent(new Event('ratechange')));
        }
      },
    },
    currentTime: {
      get(this: HTMLMediaElement) {
        const player = players.get(this);
        return player && !this.ended ? player.position : shownAt(this);
      },
      set(this: HTMLMediaElement, value: number) {
        time.set!.call(this, value);
        const player = players.get(this);
        if (player) Object.assign(player, { position: shownAt(this), stepping: false });
      },
    },
  });

  async function until(done: () => boolean): Promise<void> {
    const deadline = inPage.real.now() + LONGEST_SEEK_MS;
    while (!done() && inPage.real.now() < deadline) await new Promise<void>((resolve) => inPage.real.after(2, resolve));
  }

  async function show(media: HTMLMediaElement, player: Player): Promise<void> {
    const { seekable } = media;
    const seen = media instanceof HTMLVideoElement && inPage.inView(media);
    // What nobody sees is moved only often enough for its `timeupdate` and `ended`.
    if (!seen && Math.abs(player.position - shownAt(media)) < 0.25 && player.position < media.duration) return;
    player.stepping = true;
    if (seekable.length > 0 && seekable.end(seekable.length - 1) > 0) {
      // A little past it, so that rounding never leaves a frame's start unreached.
      time.set!.call(media, Math.min(player.position + 0.001, media.duration));
      await until(() => !media.seeking && (media.readyState > 2 || media.ended));
    } else {
      // Its server cannot send a part of the file, so it is let run until it gets there.
      const laps = (seconds: number): number =>
        media.loop ? ((seconds + 1.5 * media.duration) % media.duration) - media.duration / 2 : seconds;
      const arrived = (): boolean => !(laps(player.position - shownAt(media)) > 0.005) || media.paused;
      if (arrived()) return;
      // Slowly, so that a busy machine overshoots by less.
      rate.set!.call(media, laps(player.position - shownAt(media)) > 0.15 ? 1 : 0.15);
      await until(arrived);
      rate.set!.call(media, 0);
      media.dispatchEvent(new Event('timeupdate'));
    }
    if (seen) await inPage.realFrame();
  }

  /** The browser takes real time to start a player, and a page that stood still meanwhile would be taken to be at rest. */
  async function awaitStart(media: HTMLMediaElement, player: Player): Promise<void> {
    if (player.awaited || media.paused) return;
    player.awaited = true;
    await until(
      () => media.readyState > 2 || media.paused || media.networkState === media.NETWORK_NO_SOURCE || !!media.error,
    );
  }

  const playing = (): [HTMLMediaElement, Player][] =>
    [...players].filter(
      ([media, player]) =>
        !media.paused && !media.ended && (player.stepping || (media.readyState > 2 && !media.seeking)),
    );
  const allMedia = (): HTMLMediaElement[] =>
    inPage.roots().flatMap((root) => [...root.querySelectorAll<HTMLMediaElement>('video, audio')]);

  inPage.isPlaying = () => playing().some(([media]) => media instanceof HTMLVideoElement && inPage.inView(media));
  inPage.movers.push({
    step(ms, loopMs) {
      if (loopMs !== undefined) return;
      for (const [media, player] of playing()) {
        const position = player.position + (ms / 1000) * player.rate;
        player.position = media.loop ? position % media.duration : Math.min(position, media.duration);
      }
    },
    async show() {
      await Promise.all([...players].map(([media, player]) => awaitStart(media, player)));
      const behind = playing().filter(([media, player]) => player.position !== shownAt(media));
      await Promise.all(behind.map(([media, player]) => show(media, player)));
    },
    setRealtime(on) {
      if (!on) return allMedia().forEach(take);
      for (const [media, player] of players) rate.set!.call(media, player.rate);
      players.clear();
    },
    motions() {
      if (allMedia().some((media) => isLive(media) && !media.paused && inPage.inView(media)))
        inPage.untrue.push('video');
      return [];
    },
  });
}
