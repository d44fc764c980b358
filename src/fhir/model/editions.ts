import type { Dialect } from '../dialect.js';
import { builtInModel, type BuiltInVersion, type ClassInfo, type ElementInfo } from './model-info.js';
import { applyOverlay, type Classes, type Overlay } from './overlay.js';
import { ballotDrafts } from './overlays/ballot-drafts.js';
import { january2016 } from './overlays/january-2016.js';
import { may2016 } from './overlays/may-2016.js';
import { release5, release5Guidance, release5Snapshot } from './overlays/release-5.js';
import { september2016 } from './overlays/september-2016.js';

/** A set of shapes: a dialect's, or those of a draft that Cairn reads but never answers in. */
export type Edition = Dialect | 'DSTU2 ballot' | 'R5 guidance' | 'R5 snapshot';

export function dialectOf(edition: Edition): Dialect {
  if (edition === 'DSTU2 ballot') return '1.0.2';
  return edition === 'R5 guidance' || edition === 'R5 snapshot' ? 'R5' : edition;
}

/** R5's orders are tried only when R5 is named: nothing turns them into the R4 that rules read. */
const precedence: Edition[] = [
  'R4',
  'STU3',
  '1.4.0',
  '1.6.0',
  '1.2.0',
  '1.0.2',
  'DSTU2 ballot',
  'R5 guidance',
  'R5 snapshot',
];

/** The order in which editions are tried. */
export const editionsFrom = (preferred?: Edition): Edition[] =>
  preferred ? [preferred, ...precedence.filter((edition) => edition !== preferred)] : precedence;

const beforeR4: Overlay = { Narrative: 'status div:xhtml', ResourceContainer: null };

/** Each edition is a model info with its omissions mended, or an overlay on another edition. */
const sources: Record<Edition, ({ model: BuiltInVersion } | { on: Edition }) & { overlay: Overlay }> = {
  R4: {
    model: '4.0.1',
    overlay: { 'ElementDefinition.Type': 'code profile:canonical* targetProfile aggregation:code* versioning' },
  },
  STU3: { model: '3.0.0', overlay: { ...beforeR4, 'Goal.Target': 'measure detail due:date|Duration' } },
  '1.0.2': { model: '1.0.2', overlay: beforeR4 },
  '1.2.0': { on: '1.0.2', overlay: january2016 },
  '1.4.0': { on: '1.2.0', overlay: may2016 },
  '1.6.0': { on: '1.4.0', overlay: september2016 },
  'DSTU2 ballot': { on: '1.0.2', overlay: ballotDrafts },
  'R5 guidance': { on: 'R4', overlay: release5Guidance },
  R5: { on: 'R5 guidance', overlay: release5 },
  'R5 snapshot': { on: 'R5 guidance', overlay: release5Snapshot },
};

const loaded = new Map<Edition, Classes>();

export function classesOf(edition: Edition): Classes {
  let classes = loaded.get(edition);
  if (!classes) {
    const source = sources[edition];
    classes = applyOverlay('on' in source ? classesOf(source.on) : modelClasses(source.model), source.overlay);
    loaded.set(edition, classes);
  }
  return classes;
}

export const capitalised = (name: string) => name.charAt(0).toUpperCase() + name.slice(1);

function modelClasses(version: BuiltInVersion): Classes {
  const { classes } = builtInModel(version);
  if (version !== '1.0.2') return classes;
  return new Map([...classes].map(([name, info]) => [name, { ...info, elements: withChoices(info, classes) }]));
}

/** The 1.0.2 model spells each choice out: neighbours named `<stem><Type>` are put together again. */
function withChoices({ elements }: ClassInfo, classes: Classes): ElementInfo[] {
  const variants = elements.map(({ name, types: [declared = ''], list }) => {
    const type = classes.get(declared)?.base === 'Quantity' ? 'Quantity' : declared;
    return !list && name.endsWith(capitalised(type)) ? { stem: name.slice(0, -type.length), type } : undefined;
  });
  return elements.flatMap((element, index) => {
    const stem = variants[index]?.stem;
    if (stem === undefined) return [element];
    if (variants[index - 1]?.stem === stem) return [];
    if (variants[index + 1]?.stem !== stem) return [element];
    const types = variants.flatMap((variant) => (variant?.stem === stem ? [variant.type] : []));
    return [{ name: stem, types, choice: true, list: false }];
  });
}
