import { aggregates } from './aggregates.js';
import { arithmetic } from './arithmetic.js';
import { comparison } from './comparison.js';
import { conversions } from './conversions.js';
import { dates } from './dates.js';
import { intervals } from './intervals.js';
import { lists } from './lists.js';
import { literals } from './literals.js';
import { logical } from './logical.js';
import type { Operators } from './operator.js';
import { overloaded } from './overloaded.js';
import { strings } from './strings.js';

/** Which of these are in force, and why, is in ../corrections.ts. */
export const operators: Operators = {
  ...literals,
  ...logical,
  ...conversions,
  ...comparison,
  ...arithmetic,
  ...strings,
  ...dates,
  ...intervals,
  ...lists,
  ...overloaded,
  ...aggregates,
};
