import type { InPage } from '../types.js';

/** Steps animated GIF, WebP, PNG and AVIF images, by covering each with the one frame of it that is due. */
export function installImages(inPage: InPage): void {
  interface Clip {
    /** Undefined for one that cannot be stepped. */
    decoder?: ImageDecoder;
    /** When each frame ends. */
    endsMs: number[];
    plays: number;
    frames: Map<number, Promise<HTMLImageElement>>;
    atMs: number;
  }
  const realFetch = fetch;
  const clips = new Map<string, Clip>();
  const tried = new Set<string>();
  const loading = new Set<Promise<unknown>>();
  /** An animation changes an element's style without a trace in the document. */
  const covers = new Map<Element, { url: string; cover: Animation; background?: string; shown?: string }>();
  let stale = true;
  inPage.changeListeners.push(() => (stale = true));
  inPage.rootListeners.push((root) => root.addEventListener('load', () => (stale = true), true));
  document.addEventListener('load', () => (stale = true), true);

  async function load(url: string, image: Blob): Promise<void> {
    const clip: Clip = { endsMs: [], plays: Infinity, frames: new Map(), atMs: 0 };
    // A page that is not served securely has no decoder, and an SVG file has a clock that nothing outside it can reach.
    if ('ImageDecoder' in window && !image.type.includes('svg')) {
      const decoder = new ImageDecoder({ data: await image.arrayBuffer(), type: image.type });
      await Promise.all([decoder.tracks.ready, decoder.completed]);
      const { frameCount, repetitionCount } = decoder.tracks.selectedTrack!;
      if (frameCount < 2) return decoder.close();
      for (let frameIndex = 0; frameIndex < frameCount; frameIndex++) {
        const { image: frame } = await decoder.decode({ frameIndex });
        const ms = (frame.duration ?? 0) / 1000;
        // As browsers do, for files that ask for no delay at all.
        clip.endsMs.push((clip.endsMs.at(-1) ?? 0) + (ms > 10 ? ms : 100));
        frame.close();
      }
      Object.assign(clip, { decoder, plays: repetitionCount + 1 });
    }
    clips.set(url, clip);
    stale = true;
  }

  function add(url: string, read: () => Promise<Blob | undefined>): void {
    if (tried.has(url)) return;
    tried.add(url);
    const job = read()
      .then((image) => image && load(url, image))
      .catch(() => undefined);
    loading.add(job);
    void job.then(() => loading.delete(job));
  }
  inPage.addAnimatedImage = (url, type, base64) =>
    add(url, async () => new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], { type }));

  function findImages(): void {
    stale = false;
    const all = (selector: string): Element[] => inPage.roots().flatMap((root) => [...root.querySelectorAll(selector)]);
    const images = all('img') as HTMLImageElement[];
    // The recorder sees the images that come from the network, and no others.
    for (const { currentSrc: url } of images.filter((each) =>
      /^(blob:|data:image\/(gif|webp|apng))/.test(each.currentSrc),
    ))
      add(url, async () => {
        const image = await (await realFetch(url)).blob();
        return image.type === 'image/gif' || ('ImageDecoder' in window && /webp|png/.test(image.type))
          ? image
          : undefined;
      });
    for (const [element, { url, cover, background }] of covers) {
      if (element.isConnected && !background && (element as HTMLImageElement).currentSrc === url) continue;
      cover.cancel();
      covers.delete(element);
    }
    const cover = (element: Element, url: string, background?: string): unknown =>
      covers.has(element) ||
      covers.set(element, {
        url,
        background,
        cover: new Animation(new KeyframeEffect(element, null, { fill: 'both' })),
      });
    for (const image of images) if (clips.has(image.currentSrc)) cover(image, image.currentSrc);
    const elsewhere = [...clips.keys()].filter(
      (url) => !/^(blob|data):/.test(url) && !images.some(({ currentSrc }) => currentSrc === url),
    );
    for (const element of elsewhere.length > 0 ? all('*') : []) {
      const { backgroundImage } = getComputedStyle(element);
      const url = elsewhere.find((each) => backgroundImage.includes(`"${each}"`));
      if (url) cover(element, url, backgroundImage);
    }
  }

  async function drawFrame(decoder: ImageDecoder, frameIndex: number): Promise<HTMLImageElement> {
    const { image: frame } = await decoder.decode({ frameIndex });
    const canvas = new OffscreenCanvas(frame.displayWidth, frame.displayHeight);
    canvas.getContext('2d')!.drawImage(frame, 0, 0);
    frame.close();
    const picture = new Image();
    picture.src = URL.createObjectURL(await canvas.convertToBlob());
    await picture.decode();
    return picture;
  }

  const lengthMs = ({ endsMs }: Clip): number => endsMs.at(-1)!;
  const inView = (): [Element, Clip][] =>
    [...covers].flatMap(([element, { url }]) => (inPage.inView(element) ? [[element, clips.get(url)!]] : []));

  inPage.movers.push({
    step(ms, loopMs) {
      for (const clip of new Set(inView().map(([, each]) => each)))
        if (clip.decoder && (loopMs === undefined || clip.plays === Infinity))
          clip.atMs += inPage.loopStep(ms, lengthMs(clip), loopMs);
    },
    async show() {
      if (stale) findImages();
      await Promise.all(loading);
      if (stale) findImages();
      let changed = false;
      for (const [element, clip] of inView()) {
        if (!clip.decoder) continue;
        const atMs = Math.min(clip.atMs + 0.01, clip.plays * lengthMs(clip) - 1) % lengthMs(clip);
        const index = clip.endsMs.findIndex((endMs) => atMs < endMs);
        if (!clip.frames.has(index)) clip.frames.set(index, drawFrame(clip.decoder, index));
        // The page's security policy may forbid the frames.
        const picture = await clip.frames.get(index)!.catch(() => (clip.decoder = undefined));
        const entry = covers.get(element);
        if (!picture || !entry || entry.shown === picture.src) continue;
        const density = picture.naturalWidth / ((element as HTMLImageElement).naturalWidth || picture.naturalWidth);
        const style = entry.background
          ? { backgroundImage: entry.background.replaceAll(entry.url, picture.src) }
          : { content: `image-set(url("${picture.src}") ${density}x)` };
        (entry.cover.effect as KeyframeEffect).setKeyframes([style, style]);
        entry.cover.pause();
        entry.shown = picture.src;
        changed = true;
      }
      if (changed) await inPage.realFrame();
    },
    setRealtime() {
      for (const { cover } of covers.values()) cover.cancel();
      covers.clear();
      stale = true;
    },
    motions: () =>
      inView().flatMap(([target, clip]) => {
        if (!clip.decoder) inPage.untrue.push('image');
        if (!clip.decoder || clip.atMs > clip.plays * lengthMs(clip)) return [];
        return [{ target, periodMs: clip.plays === Infinity ? lengthMs(clip) : undefined }];
      }),
  });
}
