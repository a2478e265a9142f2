import type { AppMap, TrailMove, View } from './app-map.js';
import { isSearch, isSubmit, planTask, sampleFor } from './forms.js';
import { clickStep, readPageState, type Control, type PageState } from './page-state.js';
import type { Visit } from './visit.js';
import { isWished, likeness, type Wish } from './wishes.js';

const MOST_MOVES = 10;
const WENT_WRONG = /\b(?:undefined|null|NaN|error|invalid|failed|required)\b/i;

const controlKey = ({ role, name }: Control): string => `${role} ${name}`;
const isToggle = ({ role }: Control): boolean =>
  /^(?:checkbox|switch|radio|menuitemcheckbox|menuitemradio)$/.test(role);
const namesFor = ({ name, options = [] }: Control): string[] => [name, ...options];

/** Follows the author's wishes from the first page, using each control that they name. Nothing is written. */
class TrailFinder {
  private readonly moves: TrailMove[] = [];
  private readonly used = new Set<string>();
  private page!: PageState;
  private ended = false;

  constructor(
    private readonly app: AppMap,
    private readonly visit: Visit,
    private readonly wishes: Wish[],
  ) {}

  async run(): Promise<TrailMove[]> {
    for (const step of this.app.setup) await this.visit.perform(step);
    this.page = await readPageState(this.visit.session);
    for (const wish of this.wishes) {
      if (!this.matches(this.page, wish)[0]) await this.goTowards(wish);
      // A wish may name a page and then something on it.
      for (let n = 0, next; n < 3 && !this.isOver && ([next] = this.matches(this.page, wish)) && next; n++) {
        const before = this.page;
        if (isSubmit(next, before)) await this.fillForm(next);
        const { role } = next;
        const hasRival = this.matches(before, wish).filter((each) => each.role === role).length > 1;
        await this.use(next, wish);
        // The author's words may be about the other control, and ours are true of this one.
        if (hasRival && this.moves.at(-1)?.control === next) this.moves.at(-1)!.guessed = true;
        const arrived = this.page.controls.some((each) => !before.controls.some((old) => old.name === each.name));
        if (!arrived && !next.field) break;
      }
    }
    await this.finishForm();
    while (this.moves.length > 0 && this.moves.at(-1)!.kind === 'open' && !this.moves.at(-1)!.wish) this.moves.pop();
    return this.moves;
  }

  private get isOver(): boolean {
    return this.ended || this.moves.length >= MOST_MOVES;
  }

  /** The unused controls that a wish names: fields before buttons, and the closest name first. */
  private matches({ controls }: PageState, wish: Wish): Control[] {
    const score = (control: Control): number =>
      Math.max(...namesFor(control).map((name) => likeness(name, wish))) + (control.field ? 0.6 : 0);
    const asksToSearch = wish.stems.some((stem) => /^(?:search|find|filter|look)$/.test(stem));
    return controls
      .filter((each) => !this.used.has(controlKey(each)) && !each.inConsent && !(each.current && each.inNav))
      .filter(
        (each) => namesFor(each).some((name) => isWished(name, wish)) || (asksToSearch && each.field && isSearch(each)),
      )
      .sort((a, b) => score(b) - score(a));
  }

  /** Opens the menu or the page where exploring saw what a wish names. */
  private async goTowards(wish: Wish): Promise<void> {
    const { views } = this.app;
    const entries = (view: View): Control[] => (view.entry ? [...entries(views[view.parent!]!), view.entry] : []);
    const onPage = (entry: Control): boolean =>
      this.page.controls.some((each) => controlKey(each) === controlKey(entry));
    const goal = views.find((view) => this.matches(view, wish).length > 0 && entries(view).some(onPage));
    const way = goal ? entries(goal) : [];
    for (const entry of way.slice(way.findLastIndex(onPage)))
      if (!this.isOver) await this.act({ kind: 'open', control: entry, steps: [clickStep(entry)] });
    // "Add a task" is done in the one field that there is, whatever that is called.
    const makes = /^(?:add|creat|writ|enter|typ|ask)/i.test(wish.words);
    if (!goal && makes) await this.finishForm(wish);
  }

  /** Before a form is sent, its first fields and all that the author named are filled in. */
  private async fillForm(button?: Control): Promise<void> {
    const planned =
      planTask(this.page, this.moves.at(-1)?.control.name ?? '')?.fills.map(({ control }) => control) ?? [];
    for (const control of this.page.controls.filter((each) => each !== button && each.form === (button ?? each).form)) {
      // What a drawn list holds is not known until it is open, and it may be what was asked for.
      const isList = control.role === 'combobox' && !control.field && !control.inNav;
      const sets = control.field || isToggle(control) || isList;
      const wish = this.wishes.find((each) => namesFor(control).some((name) => isWished(name, each)));
      if (sets && !this.used.has(controlKey(control)) && (wish || isList || planned.includes(control)))
        await this.use(control, undefined);
    }
  }

  /** A form that the trail has opened, or that `wish` means, is filled in and sent. */
  private async finishForm(wish?: Wish): Promise<void> {
    const last = this.moves.at(-1);
    const task = planTask(this.page, last?.control.name ?? '');
    const opened = last?.wish && (this.page.dialog || /^(?:new|add|create)\b/i.test(last.control.name));
    if (!task || this.isOver || !(wish || opened)) return;
    const [{ control, step }] = task.fills as [(typeof task.fills)[number]];
    if (this.used.has(controlKey(task.button ?? control))) return;
    if (task.submit?.verb === 'press')
      return this.act({ kind: 'fill', control, steps: [step, task.submit], wish: wish?.words });
    await this.fillForm(task.button);
    if (task.button) await this.use(task.button, wish);
  }

  private async use(control: Control, wish: Wish | undefined): Promise<void> {
    const { target: on, role, field, range, options, checked } = control;
    const move = { control, wish: wish?.words };
    this.used.add(controlKey(control));
    if (this.isOver) return;
    if (control.avoid) return this.offer(move);
    if (isToggle(control))
      return this.act({ ...move, kind: 'toggle', steps: [{ verb: checked ? 'uncheck' : 'check', on }] });
    if (range)
      return this.act({ ...move, kind: 'slide', steps: [{ verb: 'slide', on, value: String(range.further) }] });
    if (options) {
      const option = this.chooseOption(options);
      return option ? this.act({ ...move, kind: 'fill', option, steps: [{ verb: 'select', on, option }] }) : undefined;
    }
    if (role === 'combobox' && !field) return this.chooseFromList(move);
    if (!field) return this.act({ ...move, kind: control.inNav ? 'open' : 'press', steps: [clickStep(control)] });
    const quoted = /["“']([^"”']{2,40})["”']/.exec(wish?.words ?? '')?.[1];
    const sought = isSearch(control) ? /\bfor (?:an? |the )?(\S+)$/.exec(wish?.words ?? '')?.[1] : undefined;
    const listed = sought && this.page.lines.some((line) => line.toLowerCase().includes(sought.toLowerCase()));
    const planned = planTask(this.page, this.moves.at(-1)?.control.name ?? '');
    const sample =
      planned?.fills.find((fill) => fill.control.name === control.name)?.step.text ?? sampleFor(control, this.page);
    const text = sample && (quoted ?? (listed ? sought : sample));
    const sends =
      planned?.submit?.verb === 'press' && planned.fills[0]!.control.name === control.name ? [planned.submit] : [];
    if (text) await this.act({ ...move, kind: 'fill', steps: [{ verb: 'type', on, text }, ...sends] });
  }

  private chooseOption(options: string[]): string | undefined {
    const fit = (option: string): number => Math.max(...this.wishes.map((wish) => likeness(option, wish)));
    return options.filter((option) => fit(option) > 0).sort((a, b) => fit(b) - fit(a))[0] ?? options[1];
  }

  /** A list that the page draws itself shows its options only once it is open. */
  private async chooseFromList(move: Pick<TrailMove, 'control' | 'wish'>): Promise<void> {
    await this.act({ ...move, kind: 'fill', steps: [clickStep(move.control)] });
    const options = this.page.controls.filter(({ role }) => role === 'option');
    const option = this.chooseOption(options.map(({ name }) => name));
    const chosen = options.find(({ name }) => name === option);
    if (this.ended) return;
    const opening = this.moves.pop()!;
    await this.act({ ...opening, option, steps: [chosen ? clickStep(chosen) : { verb: 'press', on: 'Escape' }] });
    if (!this.ended) this.moves.at(-1)!.steps.unshift(...opening.steps);
  }

  private offer(move: Pick<TrailMove, 'control' | 'wish'>): void {
    this.moves.push({
      ...move,
      kind: 'offer',
      steps: [{ verb: 'highlight', on: move.control.target, style: 'ring', hold: '2s' }],
    });
  }

  /** The trail ends at a step that fails or would write, since the page is then not as the video will find it. */
  private async act(move: TrailMove): Promise<void> {
    this.used.add(controlKey(move.control));
    try {
      for (const step of move.steps) {
        const [request] = await this.visit.perform(step);
        if (!request) continue;
        this.app.blocked.push({ request, by: move.control.name });
        this.ended = true;
        return this.offer(move);
      }
      const before = this.page;
      this.page = await readPageState(this.visit.session);
      const fresh = this.page.lines.filter((line) => !before.lines.includes(line));
      const answers = move.kind === 'press' && fresh.length <= 3 && this.page.dialog <= before.dialog;
      this.moves.push({
        ...move,
        result: answers ? fresh.find((line) => line.includes(' ') && !WENT_WRONG.test(line)) : undefined,
      });
    } catch {
      this.ended = true;
    }
  }
}

export const findTrail = (app: AppMap, visit: Visit, wishes: Wish[]): Promise<TrailMove[]> =>
  new TrailFinder(app, visit, wishes).run();
