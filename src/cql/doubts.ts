import type { Doubt } from './values/context.js';

const none: readonly Doubt[] = [];

/**
 * The doubts behind the value that is being worked out. A run evaluates one expression at a time, so those raised
 * since a mark belong to what was evaluated since. They are withdrawn where they cannot have changed the result.
 */
export class Doubts {
  readonly #raised: Doubt[] = [];
  /** What some test could use, while alternatives are being tried. */
  #understood: Set<object> | undefined;

  get mark(): number {
    return this.#raised.length;
  }

  raise(doubt: Doubt): void {
    this.#raised.push(doubt);
  }

  /** Those raised since the mark, or such of them as `which` picks. */
  withdraw(mark: number, which: (doubt: Doubt) => boolean = () => true): void {
    if (mark < this.mark) for (const doubt of this.#raised.splice(mark)) if (!which(doubt)) this.raise(doubt);
  }

  /** Those raised since the mark, one for each key. */
  since(mark: number): readonly Doubt[] {
    if (mark === this.mark) return none;
    const byKey = new Map<unknown, Doubt>();
    for (const doubt of this.#raised.slice(mark)) {
      const key = doubt.key ?? doubt.message;
      const first = byKey.get(key) ?? doubt;
      // One that stands for several is not settled by what becomes of the first.
      byKey.set(key, first.subject === doubt.subject ? first : { ...first, subject: undefined });
    }
    return [...byKey.values()];
  }

  understand(subject: object): void {
    this.#understood?.add(subject);
  }

  /** For tests that are tried in turn, until the function given is called: what one could use is not doubted for the others. */
  tryAlternatives(): () => void {
    const [mark, outer] = [this.mark, this.#understood];
    const understood = (this.#understood = new Set<object>());
    return () => {
      this.withdraw(mark, ({ subject }) => subject !== undefined && understood.has(subject));
      for (const subject of understood) outer?.add(subject);
      this.#understood = outer;
    };
  }
}
