import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { redact } from '../../util/secrets.js';
import { isVague } from '../tour/words.js';
import { routeTo, type AppMap, type View } from './app-map.js';
import { attempt } from './attempt.js';
import { planTask, thingMadeBy } from './forms.js';
import { clickStep, readPageState, type Control, type PageState } from './page-state.js';
import { findTrail } from './trail.js';
import { isWished, readWishes, type Wish } from './wishes.js';
import { startAddress, withVisits, type OpenVisit, type Visit } from './visit.js';

const MOST_BUTTONS = 8;
const BUTTONS_A_SCREEN = 3;
const MOST_TASKS = 4;
const MOST_DEPTH = 4;
const MOST_MS = 90_000;

const isOnward = ({ name }: Control): boolean => /^(?:next|continue|get started|start)\b/i.test(name);
const isWayfinding = (control: Control): boolean =>
  control.inNav || /^(?:tab|link|menuitem|treeitem)$/.test(control.role);

function isNew(screen: PageState, views: View[]): boolean {
  const lost = /\b404\b|not found|^error\b|^cannot get/i.test(screen.heading ?? screen.lines[0] ?? '');
  const differs = (view: View): boolean =>
    view.heading !== screen.heading ||
    screen.controls.some(({ name, role }) => role === 'menuitem' && !view.controls.some((old) => old.name === name)) ||
    screen.lines.some((line) => /\p{L}{3}/u.test(line) && line !== screen.notice && !view.lines.includes(line));
  return !lost && screen.lines.length > 0 && views.every(differs);
}

/** What pressing a control led to: another page, or more of the same one. */
function toView(screen: PageState, from: View, entry: Control): View {
  const retitled = screen.heading !== from.heading;
  const kept = from.lines.filter((line) => screen.lines.includes(line)).length / from.lines.length;
  const menuItems = ({ controls }: PageState): number => controls.filter(({ role }) => role === 'menuitem').length;
  const moved =
    !screen.dialog &&
    menuItems(screen) <= menuItems(from) &&
    (entry.role === 'tab' || kept < 0.7 || (retitled && entry.inNav));
  const wellNamed = (entry.inNav && !/^home$/i.test(entry.name)) || thingMadeBy(entry.name) !== undefined || !moved;
  const name = (!wellNamed && retitled && screen.heading) || entry.name;
  if (moved || screen.dialog) return { ...screen, kind: moved ? 'page' : 'panel', name, entry };
  const sections = screen.sections.filter((section) => !from.sections.some((old) => old.name === section.name));
  return { ...screen, kind: 'panel', name, entry, sections, table: from.table ? undefined : screen.table };
}

/** Visits the app breadth first. Each try starts from a fresh context, so that none can affect another. */
class Explorer {
  readonly app: AppMap = { start: '/', setup: [], views: [], blocked: [], partial: false };
  private readonly tried = new Set<string>();
  private readonly deadline = Date.now() + MOST_MS;
  private tasks = 0;
  /** The open visit, while it still shows this view untouched. */
  private standing?: { view: View; visit: Visit };

  constructor(
    private readonly open: OpenVisit,
    private readonly mostPages: number,
    private readonly wishes: Wish[],
  ) {}

  async run(): Promise<AppMap> {
    await this.enter();
    await this.sweep(
      (view) => this.waysFrom(view),
      this.mostPages + 4,
      () => this.pages < this.mostPages,
    );
    await this.sweep(
      (view) => this.listButtons(view),
      MOST_BUTTONS,
      () => true,
    );
    // A menu that a button opened may lead to more pages.
    await this.sweep(
      (view) => this.waysFrom(view),
      4,
      () => this.pages < this.mostPages,
    );
    return this.app;
  }

  private isWished({ name }: Control): number {
    return Number(this.wishes.some((wish) => isWished(name, wish)));
  }

  private get pages(): number {
    return this.app.views.filter(({ kind }) => kind === 'page').length;
  }

  private async enter(): Promise<void> {
    const visit = await this.open();
    const { url } = visit.session.context.job;
    const { origin } = new URL(url);
    const landed = new URL(visit.session.demo.page.url());
    if (landed.origin !== origin) {
      throw new DemoflyError(
        `The app led to ${landed.protocol.startsWith('http') ? landed.origin : 'another site'}, and exploring stays on ${origin}.`,
        {
          fix: 'Give that address as `url`, or add `login` steps to demo.yaml if it is a sign-in page.',
        },
      );
    }
    this.app.start = startAddress(visit.session);
    let screen = await readPageState(visit.session);
    const consent = screen.controls.find(
      ({ inConsent, name }) => inConsent && /^(?:accept|agree|allow|got it|ok)/i.test(name),
    );
    if (consent) {
      const step = { ...clickStep(consent), navigates: true };
      await visit.perform(step);
      this.app.setup = [step];
      screen = await readPageState(visit.session);
    }
    this.note(visit.blocked);
    const own = screen.controls.find(({ inNav, current, path }) => inNav && (current || path === screen.path));
    await this.keep({ ...screen, kind: 'page', name: screen.heading || own?.name || 'Home' }, visit);
  }

  private waysFrom(view: View): Control[] {
    const ways = view.controls.filter(
      (each) =>
        isWayfinding(each) &&
        !each.inRow &&
        (each.path !== view.path || each.role === 'tab' || view.path.endsWith('#')),
    );
    const rank = ({ inNav, path }: Control): number => (inNav ? 0 : 2) + (path?.endsWith('#') ? 3 : 0);
    return ways.sort((a, b) => this.isWished(b) - this.isWished(a) || rank(a) - rank(b));
  }

  private listButtons(view: View): Control[] {
    if (view.kind === 'panel') return [];
    const worth = (control: Control): number =>
      this.isWished(control) * 4 +
      // What was asked for may be in a menu.
      Number(this.wishes.length > 0 && (control.opens || isVague(control.name))) * 2 +
      Number(thingMadeBy(control.name) !== undefined) * 2 +
      Number(control.prominent) +
      Number(isOnward(control));
    const buttons = view.controls.filter(
      (each) =>
        /^(button|text)$/.test(each.role) &&
        !each.inRow &&
        !each.avoid &&
        each.form < 0 &&
        !/^(?:close|collapse|copy|scroll|above|back|prev|dismiss)/i.test(each.name),
    );
    const fresh = buttons.filter((each) => !this.tried.has(this.controlKey(each, view)));
    // With no navigation to go by, the buttons may be it.
    return fresh.sort((a, b) => worth(b) - worth(a)).slice(0, this.pages > 1 ? BUTTONS_A_SCREEN : MOST_BUTTONS);
  }

  private controlKey(control: Control, view: View): string {
    if (isOnward(control)) return `${view.name} ${control.name}`;
    return control.path && !control.path.endsWith('#') ? control.path : control.name;
  }

  private async sweep(controlsOf: (view: View) => Control[], tries: number, hasRoom: () => boolean): Promise<void> {
    // The list grows as it is walked.
    for (const view of this.app.views) {
      if (routeTo(this.app, view).length >= MOST_DEPTH) continue;
      for (const control of controlsOf(view)) {
        const key = this.controlKey(control, view);
        if (control.avoid || control.current || control.field || control.inConsent || this.tried.has(key)) continue;
        if (control.path === this.app.views[0]!.path && control.role !== 'tab') continue;
        if (tries-- <= 0 || !hasRoom() || Date.now() > this.deadline) {
          this.app.partial ||= isWayfinding(control);
          return;
        }
        this.tried.add(key);
        // A control that cannot be pressed is simply not part of the tour.
        await this.press(view, control).catch(() => undefined);
      }
    }
  }

  private async reach(view: View): Promise<Visit> {
    const { standing } = this;
    this.standing = undefined;
    if (standing?.view === view) return standing.visit;
    const visit = await this.open();
    for (const step of [...this.app.setup, ...routeTo(this.app, view)]) await visit.perform(step);
    return visit;
  }

  private async press(from: View, entry: Control): Promise<void> {
    const visit = await this.reach(from);
    const wrote = await visit.perform(clickStep(entry));
    this.note(wrote, entry.name);
    this.note(visit.blocked);
    if (
      wrote.length > 0 ||
      new URL(visit.session.demo.page.url()).origin !== new URL(visit.session.context.job.url).origin
    )
      return;
    const screen = await readPageState(visit.session);
    if (!isNew(screen, this.app.views)) return;
    await this.keep({ ...toView(screen, from, entry), parent: this.app.views.indexOf(from) }, visit);
  }

  private async keep(view: View, visit: Visit): Promise<void> {
    const { views } = this.app;
    if (views.some(({ name }) => name === view.name)) view.name += ` (${views.length + 1})`;
    views.push(view);
    const task = planTask(view, view.name);
    const known = views.some((other) => other.task?.fills[0]!.control.name === task?.fills[0]!.control.name);
    if (!task || known || this.tasks++ >= MOST_TASKS) this.standing = { view, visit };
    else view.task = await attempt(task, view, visit, this.note.bind(this)).catch(() => undefined);
  }

  private note(requests: string[], by?: string): void {
    const { blocked } = this.app;
    for (const request of requests.map(redact))
      if (!blocked.some((each) => each.request === request && (!by || each.by === by))) blocked.push({ request, by });
  }
}

/** Looks round the running app without changing its data. `about` says where to look first. */
export function explore(
  demo: Demo,
  reporter: Reporter,
  { about, withTrail }: { about?: string; withTrail: boolean },
): Promise<AppMap> {
  const wishes = readWishes(about);
  return withVisits(demo, reporter, async (open) => {
    const app = await new Explorer(open, demo.settings.draft.pages, wishes).run();
    return withTrail && wishes.length > 0 ? { ...app, trail: await findTrail(app, await open(), wishes) } : app;
  });
}
