import type { Frame, Locator, Page } from '@playwright/test';
import { TargetArgument, stepToCall } from '../../../actions/calls.js';
import type { Step } from '../../../actions/schema.js';
import { locatorChain, type LocatorCall, type Query, type Target } from '../../../actions/targets.js';
import { expandVariables, mapStrings } from '../../../util/secrets.js';
import type { DemoFixture, StepTarget } from '../fixture.js';

type Callable = Record<string, (...args: unknown[]) => unknown>;

const expanded = <T>(value: T): T => mapStrings(value, (text) => expandVariables(text));

export function locatorFor(root: Page | Frame, query: Query): Locator {
  const follow = (from: unknown, [method, ...args]: LocatorCall): unknown => (from as Callable)[method]!(...args);
  return locatorChain(query).reduce<unknown>(follow, root) as Locator;
}

export function targetOn(page: Page, target: Target): StepTarget {
  return expanded(target).map((choice) => (typeof choice === 'string' ? choice : locatorFor(page, choice)));
}

/** Does a step of actions.yaml without a spec, making the same call that its spec would. */
export async function performStep(demo: DemoFixture, step: Step): Promise<void> {
  const { method, args, options } = stepToCall(step);
  const value = (arg: unknown): unknown =>
    arg instanceof TargetArgument ? targetOn(demo.page, arg.target) : expanded(arg);
  const given = Object.entries(options).map(([key, option]) => [
    key,
    key === 'at' || key === 'label' ? option : value(option),
  ]);
  await (demo as unknown as Callable)[method]!(...args.map(value), Object.fromEntries(given));
}
