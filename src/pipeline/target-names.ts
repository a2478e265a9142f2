import { TargetArgument, stepToCall } from '../actions/calls.js';
import type { Group } from '../actions/group.js';
import type { WrittenStep } from '../actions/written-step.js';
import { readStepOutlines } from '../take/outline-file.js';
import { nameThingAt } from '../take/outline-names.js';
import type { Build } from './build.js';
import { checkFreshness, isUsable } from './freshness.js';
import { readStoredScenes } from './scene-input.js';
import { planTake } from './takes.js';

/** Its target is a selector, a test id or a bare role, which means nothing to a reader. */
function isUnreadable({ parsed, subject }: WrittenStep): boolean {
  if (!parsed) return /^page\.(locator|getByTestId)\(/.test(subject);
  const [first] = stepToCall(parsed).args;
  const choice = first instanceof TargetArgument ? first.target[0] : undefined;
  return typeof choice === 'object' && (choice.name ?? choice.label ?? choice.text ?? choice.placeholder) === undefined;
}

export function groupsWithUnreadableTargets(build: Build): Group[] {
  return build.actions().groups.filter(({ steps }) => steps.some(isUnreadable));
}

/** What a person would call each such target, going by the takes that are fresh. */
export function nameUnreadableTargets(build: Build): Map<WrittenStep, string> {
  const names = new Map<WrittenStep, string>();
  for (const group of groupsWithUnreadableTargets(build)) {
    if (!isUsable(checkFreshness(planTake(build, group), build.demo.dir))) continue;
    for (const { take, dir } of readStoredScenes(build, [group]).values()) {
      const outlineAt = readStepOutlines(dir, take);
      for (const step of take.steps) {
        const [written, outline, { box }] = [group.steps[step.call ?? -1], outlineAt(step), step];
        const name = written && isUnreadable(written) && box && outline && nameThingAt(outline, box);
        if (name) names.set(written, name);
      }
    }
  }
  return names;
}
