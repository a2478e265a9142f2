import type { Node } from '@babel/types';
import { NoEquivalent } from '../flow.js';
import { readFixtures, type Fixture, type Fixtures } from './fixtures.js';
import { ONLY_FOR_TESTS } from './options.js';
import { UNKNOWN, unknowable } from './scope.js';
import type { Browsing } from './session.js';
import { Named, UNKNOWN_REST, UserFunction, isData, type Interpreter } from './values.js';

/** A test or a hook. */
interface Routine {
  title: string;
  body: UserFunction;
  /** Those of the `test` that declared it. */
  fixtures: Fixture[];
  /** Where it is listed. */
  node: Node;
}

/** A file, or a `describe` in it. Its hooks and options hold for all its tests, wherever they are written. */
interface Group {
  used: Fixture[];
  beforeAll: Routine[];
  beforeEach: Routine[];
  members: (Group | Routine)[];
}

const emptyGroup = (): Group => ({ used: [], beforeAll: [], beforeEach: [], members: [] });
const fixturesIn = (test: Named): Fixture[] => (test.owner ?? []) as Fixture[];

export function mergeTests(tests: unknown[]): Named {
  if (!tests.every((each) => each instanceof Named)) throw unknowable();
  return new Named('test', [...new Set(tests.flatMap(fixturesIn))]);
}

/** Collects a file's tests and then follows them in order, as Playwright Test does. */
export class Suite {
  private readonly root = emptyGroup();
  private group = this.root;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly browsing: Browsing,
    private readonly prepare: (fixtures: Fixture[], node: Node) => Fixtures,
  ) {}

  /** A call to `test` or one of its members. */
  call(callee: Named, args: unknown[], node: Node): unknown {
    const { path } = callee;
    const [first] = args;
    if (path === 'test.extend' || path === 'test.use') {
      const written = isData(first) ? first : { [UNKNOWN_REST]: UNKNOWN };
      const added = readFixtures(written, path === 'test.use' ? 'use' : 'extend');
      if (UNKNOWN_REST in written)
        this.interpreter.list(node, 'Some of these come from a package, and are not followed.');
      const readable = added.filter(({ name }) => name !== UNKNOWN_REST);
      if (path === 'test.extend') return new Named('test', [...fixturesIn(callee), ...readable]);
      return void this.group.used.push(...readable);
    }
    if (/setTimeout|slow|configure|info/.test(path)) throw new NoEquivalent(ONLY_FOR_TESTS);
    const body = args.find((arg) => arg instanceof UserFunction);
    const title = typeof first === 'string' && first !== 'test' ? first : '';
    if (/skip|fixme|fail/.test(path))
      throw new NoEquivalent(
        body && (typeof first === 'string' || path.includes('describe'))
          ? 'What is skipped is left out.'
          : 'The test is converted all the same.',
      );
    if (/after/.test(path)) throw new NoEquivalent('What runs after a test is left out.');
    if (!body) throw unknowable();
    return this.declare(path, { title, body, fixtures: fixturesIn(callee), node });
  }

  private declare(path: string, routine: Routine): unknown {
    const { group, browsing } = this;
    const { title, body } = routine;
    if (path === 'test.step') {
      if (!browsing.refusal) browsing.flow.entries.push({ section: title, of: 'step' });
      return this.interpreter.call(body, [UNKNOWN]);
    }
    if (path === 'test.beforeAll') return void group.beforeAll.push(routine);
    if (path === 'test.beforeEach') return void group.beforeEach.push(routine);
    if (!/^test(\.only|\.describe.*)?$/.test(path)) throw new NoEquivalent(`There is no step for \`${path}\`.`);
    if (title) browsing.flow.title ??= title;
    if (!path.includes('describe')) return void group.members.push(routine);
    group.members.push((this.group = emptyGroup()));
    try {
      return this.interpreter.call(body, []);
    } finally {
      this.group = group;
    }
  }

  run(group = this.root, outer: Group[] = []): void {
    const groups = [...outer, group];
    const follow = ({ fixtures: own, node, body }: Routine, hooks: Routine[]): void => {
      const all = new Set([...hooks.flatMap((hook) => hook.fixtures), ...own, ...groups.flatMap(({ used }) => used)]);
      this.interpreter.attempt(node, () => {
        const fixtures = this.prepare([...all], node);
        fixtures.setUpAutomatic();
        for (const routine of [...hooks.map((hook) => hook.body), body]) fixtures.run(routine);
      });
    };
    for (const hook of group.beforeAll) follow({ ...hook, fixtures: hook.fixtures.map(onlyOnRequest) }, []);
    for (const member of group.members.splice(0)) {
      if ('members' in member) this.run(member, groups);
      else {
        this.browsing.flow.entries.push({ section: member.title, of: 'test' });
        follow(
          member,
          groups.flatMap(({ beforeEach }) => beforeEach),
        );
      }
    }
  }
}

/** A test's automatic fixtures are not set up for `beforeAll`. */
function onlyOnRequest(fixture: Fixture): Fixture {
  return fixture.flags.auto && fixture.flags.scope !== 'worker' ? { ...fixture, flags: {} } : fixture;
}
