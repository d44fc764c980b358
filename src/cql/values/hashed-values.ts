import type { Context } from './context.js';
import { equal } from './equality.js';
import { isModelValue, toSystem } from './model-value.js';
import { startOf } from './points.js';
import { hasTime, instantOf, isTemporal, wallTime } from './temporal.js';
import { unitOf } from './units.js';
import { Interval, Quantity } from './upstream.js';

/** Text that equal values share, and unequal ones mostly do not. */
function keyOf(value: unknown, ctx: Context): string {
  if (value == null) return '';
  if (typeof value !== 'object') return (value as string | number | bigint | boolean).toString();
  if (isModelValue(value)) return value.system === value ? value.bucket : keyOf(value.system, ctx);
  if (isTemporal(value)) {
    if (!hasTime(value)) return String(wallTime(value));
    // Hours at offsets that differ by a half hour can be equal without being the same instant.
    return value.minute === null ? 'hour' : String(instantOf(value, ctx));
  }
  if (value instanceof Quantity) {
    const unit = unitOf(value.unit);
    // So few digits that a conversion cannot change them, short of a tie, which the odd factor makes unlikely.
    return unit && !unit.special ? (value.value * unit.magnitude * Math.PI).toPrecision(4) : 'quantity';
  }
  if (value instanceof Interval) return keyOf(startOf(value), ctx);
  if (Array.isArray(value)) return `${value.length} ${keyOf(value[0], ctx)}`;
  let key = '';
  for (const name of Object.keys(value).sort()) key += keyOf(value[name as keyof object], ctx);
  return key;
}

/** A set under CQL equality, in which nulls are equal. */
export class HashedValues {
  private readonly identical = new Set<unknown>();
  private readonly buckets = new Map<string, unknown[]>();

  constructor(
    private readonly ctx: Context,
    values: readonly unknown[] = [],
  ) {
    for (const value of values) this.add(value);
  }

  has(given: unknown): boolean {
    const value = simplest(given);
    if (this.identical.has(value ?? null)) return true;
    return isStructured(value) && this.holds(this.buckets.get(keyOf(value, this.ctx)) ?? [], value);
  }

  /** Whether the value was new. */
  add(given: unknown): boolean {
    const value = simplest(given);
    if (this.identical.has(value ?? null)) return false;
    this.identical.add(value ?? null);
    if (!isStructured(value)) return true;
    const key = keyOf(value, this.ctx);
    const bucket = this.buckets.get(key);
    if (bucket && this.holds(bucket, value)) return false;
    if (bucket) bucket.push(value);
    else this.buckets.set(key, [value]);
    return true;
  }

  private holds(bucket: unknown[], value: unknown): boolean {
    return bucket.some((member) => equal(member, value, this.ctx, true));
  }
}

const isStructured = (value: unknown) => typeof value === 'object' && value !== null;

/** A FHIR string, number or boolean counts as its value. */
function simplest(value: unknown): unknown {
  const plain = toSystem(value);
  return typeof plain === 'object' ? value : plain;
}

export function distinct<T>(items: T[], ctx: Context): T[] {
  if (items.length < 2) return items;
  const seen = new HashedValues(ctx);
  return items.filter((item) => seen.add(item));
}
