import { findAllInOutline } from '../actions/find-in-outline.js';
import { formatTarget, type Query, type Target } from '../actions/targets.js';
import type { WrittenStep } from '../actions/written-step.js';
import { isDestructive } from '../draft/explore/guard.js';
import type { Model } from '../draft/model/client.js';
import { isInside, type Outline } from '../take/outline.js';
import { namesTarget, valueTypes } from '../take/verbs.js';
import { askModel } from './ask-model.js';
import { findAgain, saysTheSame } from './match.js';
import type { RecordedElement } from './recorded.js';
import { listTraits, type Traits } from './traits.js';
import { writeTarget } from './write-target.js';

const MODEL_ROUNDS = 3;
const PAYING =
  /(?<!\p{L})(pay|payment|buy|purchase|check ?out|charge|donate|subscribe|upgrade|(place|confirm|submit|complete) (the |my |your )?order|order now|transfer|refund|bezahlen|kaufen|payer|acheter|pagar|comprar|оплатить|купить)(?!\p{L})|支払|購入|支付|购买|결제/iu;
const DISCARDING = /(?<!\p{L})(clear|discard|reset|empty|drop|del)(?!\p{L})/iu;

export interface BrokenStep {
  written: WrittenStep;
  /** The whole page when the step failed. */
  page: Outline;
  narration: string;
  findRecorded: (target: Target, own: boolean) => RecordedElement | undefined;
  /** What has been proposed for this step before, and how often the model has been asked about it. */
  history: { tried: string[]; asked: number };
}

/** A new target for the step's `key`; or with no `key`, something to click before the step. */
export interface Proposal {
  key?: string;
  from: Target;
  to: string | Query;
  by: 'outline' | 'model';
  reason: string;
  /** What the control was called, if it has another name now. */
  oldName?: string;
}

export interface Refusal {
  refusal: string;
}

function findBrokenTarget({ written: { parsed }, page }: BrokenStep): [string, Target] {
  const targets = Object.entries(valueTypes(parsed!.verb)).flatMap(([key, type]): [string, Target][] => {
    const value = (parsed as Record<string, unknown>)[key];
    return namesTarget(type) && Array.isArray(value) ? [[key, value as Target]] : [];
  });
  return targets.find(([, target]) => findAllInOutline(page, target).length !== 1) ?? targets[0] ?? ['', []];
}

const label = (page: Outline, { index, role, name }: Traits): string =>
  formatTarget(writeTarget(page, index) ?? { role, name: name || undefined });

/** Its name, its marks and its icon all count, since a bin may have no words on it. */
function deletesOrPays(page: Outline, { index, name, family }: Traits): boolean {
  const parts = page.elements.filter((_, each) => each === index || (family !== '' && isInside(page, each, index)));
  const said = [name, ...parts.flatMap(({ attributes }) => attributes?.title ?? [])].join(' ');
  const coded = parts
    .flatMap(({ id, testId, classes = [], attributes }) => [id, testId, attributes?.href, ...classes])
    .join(' ')
    .replace(/[_-]/g, ' ');
  return (
    isDestructive(`${said} ${coded}`) || PAYING.test(said) || DISCARDING.test(said) || (!name && PAYING.test(coded))
  );
}

function vet(
  { written, page }: BrokenStep,
  found: Traits[],
  like: Target,
  old?: Traits,
  clicks = false,
): Refusal | Pick<Proposal, 'to' | 'oldName'> {
  const [element] = found as [Traits];
  if (found.length > 1)
    return {
      refusal: `It could be any of these, and repair does not guess:\n${found
        .slice(0, 5)
        .map((each) => `  ${label(page, each)}`)
        .join('\n')}`,
    };
  const touches = clicks || !/^(wait|highlight|zoom|screenshot|scroll|hover|type|paste)$/.test(written.action);
  if (touches && deletesOrPays(page, element))
    return {
      refusal: `It may now be ${label(page, element)}, which could delete or pay. If that is right, write it in yourself.`,
    };
  if (written.action === 'wait' && !clicks && !saysTheSame(old?.name ?? written.subject, element.name))
    return {
      refusal: `The page now says "${element.name}" there, which may mean something else. If that is right, write it in yourself.`,
    };
  const to = writeTarget(page, element.index, like[0]);
  if (!to)
    return {
      refusal: `It may now be ${label(page, element)}, but no target tells that from others like it. Use \`within\` or \`nth\`.`,
    };
  return { to, oldName: old?.name && old.name !== element.name ? old.name : undefined };
}

/** How a step that cannot find its target might be mended: from the take's outline, or else as the model says. */
export async function propose(broken: BrokenStep, model: Model | undefined): Promise<Proposal | Refusal> {
  const { written, page, history, narration } = broken;
  const [key, from] = findBrokenTarget(broken);
  if (from.length === 0) return { refusal: 'This step has no target to mend.' };
  const recorded = broken.findRecorded(from, key === written.action || key === 'mark');
  const old = recorded && listTraits(recorded.outline, recorded.index).find(({ index }) => index === recorded.index);
  const candidates = recorded ? findAgain(recorded.outline, recorded.index, page) : [];
  if (candidates[0]) {
    const verdict = vet(broken, candidates, from, old);
    if ('refusal' in verdict) return verdict;
    if (!history.tried.includes(formatTarget(verdict.to)))
      return {
        ...verdict,
        key,
        from,
        by: 'outline',
        reason: `It has the same ${new Intl.ListFormat('en-GB').format(candidates[0].shares)}.`,
      };
  }
  const unknown = recorded
    ? 'Nothing on the page is like what was recorded.'
    : 'No take has an outline of this target.';
  if (!model) return { refusal: `${unknown} A model could look further: see --model.` };
  if (history.asked++ >= MODEL_ROUNDS) return { refusal: `${model.name} did not mend it in ${MODEL_ROUNDS} rounds.` };
  const step = `${written.action}: ${formatTarget(from)}`;
  const { elements, opensIt, reason } = await askModel(model, {
    step,
    narration,
    recorded: old,
    page,
    offered: listTraits(page),
    tried: history.tried,
  });
  if (elements.length === 0) return { refusal: `${unknown} ${model.name} found nothing either: ${reason}` };
  const verdict = vet(broken, elements, opensIt ? [] : from, opensIt ? undefined : old, opensIt);
  return 'refusal' in verdict ? verdict : { ...verdict, key: opensIt ? undefined : key, from, by: 'model', reason };
}
