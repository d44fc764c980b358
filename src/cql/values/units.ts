import { createRequire } from 'node:module';
import { LRUCache } from 'lru-cache';
import { ucumOfCalendar } from '../../fhir/time.js';
import { UNIT_MS, type CalendarUnit } from './calendar.js';

/** The part of ucum-lhc, which has no types, that is used here. */
interface UcumUnit {
  magnitude_: number;
  dim_?: { dimVec_?: number[] | null };
  isArbitrary_: boolean;
  cnv_: string | null;
  moleExp_: number;
  equivalentExp_: number;
  convertFrom(value: number, from: UcumUnit): number;
}
interface Ucum {
  getSpecifiedUnit(text: string, mode: 'validate', suggest: false): { status: string; unit?: UcumUnit | null };
}
const ucum = (
  createRequire(import.meta.url)('@lhncbc/ucum-lhc') as { UcumLhcUtils: { getInstance(): Ucum } }
).UcumLhcUtils.getInstance();

export interface Unit {
  /** A UCUM code or a calendar word. */
  code: string;
  /** Units convert exactly when this is the same. */
  dimension: string;
  /** In the dimension's base unit. */
  magnitude: number;
  /** Set for a scale that is not a multiple of the base, such as degrees Celsius. */
  special: boolean;
  /** For calendar words and the UCUM units that correspond to them. */
  calendar?: CalendarUnit;
  ucum?: UcumUnit;
}
const CALENDAR_OF_UCUM = new Map(Object.entries(ucumOfCalendar).map(([word, code]) => [code, word as CalendarUnit]));

export function calendarWord(text: string): CalendarUnit | undefined {
  const singular = text.endsWith('s') ? text.slice(0, -1) : text;
  return Object.hasOwn(UNIT_MS, singular) ? (singular as CalendarUnit) : undefined;
}

/** Spellings that are not UCUM and have one meaning. Not `oz`, `gr` or `units`, which have several. */
const EVERYDAY_SPELLINGS = new Map(
  Object.entries({
    'mm[Hg]': ['mmHg', 'mm Hg', 'mmhg'],
    'cm[H2O]': ['cmH2O', 'cm H2O'],
    Cel: ['°C', 'degC'],
    '[degF]': ['°F', 'degF'],
    '[lb_av]': ['lb', 'lbs'],
    '[in_i]': ['in', 'inch', 'inches'],
    '[IU]': ['IU'],
    'm[IU]': ['mIU'],
    'u[IU]': ['uIU'],
    '/min': ['bpm'],
    '{beats}': ['beats'],
    '{breaths}': ['breaths'],
    '{1.73_m2}': ['1.73m2', '1.73 m2'],
    ug: ['mcg'],
    meq: ['mEq'],
    mosm: ['mOsm'],
    mL: ['cc'],
    wk: ['week'],
    d: ['day'],
    h: ['hr', 'hrs', 'hour'],
    min: ['mins', 'minute'],
    s: ['sec', 'second'],
    year: ['yr', 'yrs'],
  }).flatMap(([code, spellings]) => spellings.map((spelling) => [spelling, code] as const)),
);

const respell = (text: string) =>
  text
    .replace(/[µμ]/g, 'u')
    .replace(/(?<=m)(\^2|²)/g, '2')
    .split('/')
    .map((term) => EVERYDAY_SPELLINGS.get(term.trim()) ?? term.trim())
    .join('/');

function parseUcum(code: string): UcumUnit | undefined {
  if (!/^[!-~]{1,100}$/.test(code)) return undefined;
  // ucum-lhc prints some malformed units, and text from a patient's data must not reach the log.
  const { log } = console;
  console.log = () => undefined;
  try {
    const { status, unit } = ucum.getSpecifiedUnit(code, 'validate', false);
    // It takes names such as `constructor` for units, but without a magnitude.
    return status === 'valid' && unit && unit.magnitude_ > 0 ? unit : undefined;
  } finally {
    console.log = log;
  }
}

/** An arbitrary unit converts only to its own multiples: `m[IU]/L` to `u[IU]/mL`, but not to `[arb'U]/L`. */
const arbitraryKind = (code: string) =>
  /^[a-zA-Z]{0,2}(\[[^\]]+\])(\/[^[]*)?$/.exec(code)?.[1]?.replace('[iU]', '[IU]') ?? code;

function describe(code: string): Unit | undefined {
  const word = calendarWord(code);
  if (word === 'year' || word === 'month') {
    return { code, dimension: 'calendar', magnitude: word === 'year' ? 12 : 1, special: false, calendar: word };
  }
  const ucumCode = word ? ucumOfCalendar[word] : code;
  const unit = parseUcum(ucumCode);
  if (!unit) return undefined;
  const powers = Array.from({ length: 7 }, (_, at) => unit.dim_?.dimVec_?.[at] ?? 0);
  const dimension = [
    ...powers,
    unit.moleExp_,
    unit.equivalentExp_,
    unit.isArbitrary_ ? arbitraryKind(code) : '',
  ].join();
  const calendar = CALENDAR_OF_UCUM.get(ucumCode);
  return { code, dimension, magnitude: unit.magnitude_, special: Boolean(unit.cnv_), calendar, ucum: unit };
}

const units = new LRUCache<string, Unit | false>({ max: 5000 });

/** Undefined for text that is neither UCUM, a calendar word nor an everyday spelling. */
export function unitOf(text: string): Unit | undefined {
  let unit = units.get(text);
  if (unit === undefined) {
    unit = describe(text.trim() || '1') ?? describe(respell(text)) ?? false;
    units.set(text, unit);
  }
  return unit || undefined;
}

export const readUnit = (text: string) => unitOf(text)?.code;

/** Between units of one dimension. Fourteen digits leave out the noise of binary conversion factors. */
export function convert(value: number, from: Unit, to: Unit): number {
  if (from.special || to.special) return Number(to.ucum!.convertFrom(value, from.ucum!).toFixed(10));
  return from.magnitude === to.magnitude ? value : Number(((value * from.magnitude) / to.magnitude).toPrecision(14));
}

/** Adds the exponent of each term of a valid UCUM code to `powers`. */
function addTerms(powers: Map<string, number>, code: string, sign: number): void {
  const groupSigns = [sign];
  let next = sign;
  for (const [token] of code.matchAll(/(?:\[[^\]]*\]|\{[^}]*\}|[^./()[{])+|[./()]/g)) {
    if (token === '(') groupSigns.push(next);
    else if (token === ')') groupSigns.pop();
    else if (token === '.' || token === '/') next = groupSigns.at(-1)! * (token === '/' ? -1 : 1);
    else if (token !== '1') {
      const [, term = token, exponent = 1] = /^(.*[^\d+-])([+-]?\d+)$/.exec(token) ?? [];
      powers.set(term, (powers.get(term) ?? 0) + next * Number(exponent));
    }
  }
}

/** The unit of a product (sign 1) or a quotient (sign -1), with like terms cancelled. */
export function combineUnits(a: Unit, b: Unit, sign: 1 | -1): string {
  if (b.code === '1') return a.code;
  if (a.code === '1' && sign === 1) return b.code;
  const powers = new Map<string, number>();
  addTerms(powers, a.calendar ? ucumOfCalendar[a.calendar] : a.code, 1);
  addTerms(powers, b.calendar ? ucumOfCalendar[b.calendar] : b.code, sign);
  const side = (direction: number) =>
    [...powers].flatMap(([term, exponent]) => {
      const count = exponent * direction;
      if (count <= 0) return [];
      // Numbers and annotations take no exponent.
      return count === 1 || /[\d}]$/.test(term) ? Array<string>(count).fill(term) : [`${term}${count}`];
    });
  return [side(1).join('.') || '1', ...side(-1)].join('/');
}
