import { frameState } from '../../picture/index.js';
import { placeBox } from '../../picture/maths.js';
import { areaOf, clamp, distance, intersection, union, type Box, type Point, type Size } from '../../util/geometry.js';
import type { Scene, Thing, View } from '../protocol.js';
import { ask } from './api.js';
import { byId } from './dom.js';
import { MarkMenu } from './mark-menu.js';
import type { Player } from './player.js';

const DRAG_AFTER_PX = 8;

/** The page that the paused picture shows. */
export interface Moment {
  view: View;
  scene: Scene;
  /** Counted from the start of the scene. */
  frame: number;
  viewport: Size;
  /** Where the page is in the video's frame. */
  page: Box;
  /** Undefined for footage that has no outline. */
  things: Promise<Thing[] | undefined>;
}

const isUnder = (box: Box, point: Point): boolean => !!intersection(box, { ...point, width: 0.01, height: 0.01 });

/** Smallest first. */
const thingsAt = (things: Thing[], point: Point): Thing[] =>
  things.filter(({ box }) => isUnder(box, point)).sort((a, b) => areaOf(a.box) - areaOf(b.box));

/** Lets someone click a thing in the picture, or drag over an area, to mark it. A click beside the page plays or pauses. */
export class Picker {
  private view?: View;
  private moment?: Moment;
  private pressed?: PointerEvent;
  private readonly screen = byId('screen');
  private readonly menu = new MarkMenu((box) => this.outline(box));

  constructor(private readonly player: Player) {
    const { screen, menu } = this;
    screen.onpointerdown = (event) => {
      if (event.button !== 0 || event.target === screen) return;
      this.pressed = event;
      screen.setPointerCapture(event.pointerId);
    };
    screen.onpointermove = (event) => void this.track(event);
    screen.onpointerup = (event) => void this.release(event);
    screen.onpointerleave = screen.onpointercancel = () => {
      this.pressed = undefined;
      if (!menu.isOpen) this.outline();
    };
    byId('mark').onclick = () => void this.offerAll();
    player.onTime(() => this.forget());
    addEventListener('resize', () => menu.close());
  }

  show(view: View): void {
    this.view = view;
    this.forget();
  }

  private forget(): void {
    const { moment, view, player } = this;
    if (!moment || (moment.view === view && player.frame === this.startFrame(moment.scene) + moment.frame)) return;
    this.menu.close();
    this.moment = undefined;
  }

  private startFrame({ id }: Scene): number {
    return this.view!.timeline.scenes.find((scene) => scene.id === id)!.startFrame;
  }

  private now(): Moment | undefined {
    const { view, player } = this;
    if (!view || this.moment) return this.moment;
    const { picture, transition } = frameState(view.timeline, player.frame);
    if (picture.kind !== 'page' || (transition && transition.name !== 'fade')) return undefined;
    const scene = view.scenes.findLast((each) => this.startFrame(each) <= player.frame)!;
    const frame = player.frame - this.startFrame(scene);
    const things = ask({ kind: 'things', sceneId: scene.id, frame }).then((reply) => (reply.ok ? reply.things : []));
    return (this.moment = { view, scene, frame, viewport: picture.viewport, page: picture.page, things });
  }

  /** Where the page is in the window. */
  private pageOnScreen({ view, page }: Moment): Box {
    return placeBox(page, view.timeline.size, this.screen.querySelector('canvas')!.getBoundingClientRect());
  }

  private pointInPage(moment: Moment, { clientX, clientY }: PointerEvent): Point {
    const { x, y, width } = this.pageOnScreen(moment);
    const scale = moment.viewport.width / width;
    return { x: (clientX - x) * scale, y: (clientY - y) * scale };
  }

  /** The area between a press and where the pointer is now, once that is a drag. */
  private dragged(moment: Moment, from: PointerEvent, to: PointerEvent): Box | undefined {
    if (distance(from, to) < DRAG_AFTER_PX) return undefined;
    const [first, second] = [from, to].map((event) => ({ ...this.pointInPage(moment, event), width: 0, height: 0 }));
    return intersection(union(first, second!), { x: 0, y: 0, ...moment.viewport });
  }

  /** Draws a line around part of the page, and returns where that is in the window. */
  private outline(box?: Box): Box | undefined {
    const { moment, screen } = this;
    const canvas = screen.querySelector('canvas')?.getBoundingClientRect();
    const shown = moment && box && intersection(placeBox(box, moment.viewport, this.pageOnScreen(moment)), canvas!);
    const line = byId('picked');
    line.hidden = !shown;
    if (!shown) return undefined;
    const origin = line.offsetParent!.getBoundingClientRect();
    const lengths = { left: shown.x - origin.x, top: shown.y - origin.y, width: shown.width, height: shown.height };
    for (const [side, length] of Object.entries(lengths)) line.style.setProperty(side, `${length}px`);
    return shown;
  }

  private async track(event: PointerEvent): Promise<void> {
    const { pressed, player, menu } = this;
    const moment = player.playing ? undefined : this.now();
    const area = moment && pressed && this.dragged(moment, pressed, event);
    if (area) menu.close();
    if (!moment || menu.isOpen) return;
    const thing = !area && thingsAt((await moment.things) ?? [], this.pointInPage(moment, event))[0];
    if (moment === this.moment && !menu.isOpen) this.outline(area || (thing ? thing.box : undefined));
  }

  private async release(event: PointerEvent): Promise<void> {
    const { pressed, player, menu } = this;
    this.pressed = undefined;
    if (!pressed) return;
    const [wasPlaying, wasOpen] = [player.playing, menu.isOpen];
    player.pause();
    menu.close();
    const moment = this.now();
    const things = await moment?.things;
    if (moment !== this.moment) return;
    const area = moment && this.dragged(moment, pressed, event);
    if (area) return menu.open(moment, [], area);
    const point = moment && this.pointInPage(moment, event);
    const found = point && things && thingsAt(things, point);
    if (found?.length) return menu.open(moment!, found);
    if (wasPlaying || wasOpen) return;
    if (point && !things && isUnder({ x: 0, y: 0, ...moment.viewport }, point))
      return menu.open(moment, [], this.areaAround(moment, point));
    player.play();
  }

  /** About a line of text, for a click where nothing is known of the page. */
  private areaAround({ viewport }: Moment, { x, y }: Point): Box {
    const [width, height] = [viewport.width / 5, viewport.height / 14];
    const [left, top] = [
      clamp(x - width / 2, 0, viewport.width - width),
      clamp(y - height / 2, 0, viewport.height - height),
    ];
    return { x: left, y: top, width, height };
  }

  /** The same choice for someone without a mouse. */
  private async offerAll(): Promise<void> {
    this.player.pause();
    const moment = this.now();
    const things = (await moment?.things) ?? [];
    if (!moment) return this.menu.refuse();
    const middle = { x: moment.viewport.width / 2, y: moment.viewport.height / 2 };
    if (moment === this.moment)
      this.menu.open(moment, things, things.length > 0 ? undefined : this.areaAround(moment, middle));
  }
}
