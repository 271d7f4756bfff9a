/** The file breaks a rule of PMML. */
export class Fault extends Error {}

/** The file uses a part of PMML that this reader does not implement. The message names it. */
export class Unimplemented extends Error {}

/** Something that depends on a fault that has already been reported. */
export class AlreadyReported extends Error {}

/** Everything that is wrong with a file, gathered so that all of it can be told at once. */
export class Findings {
  readonly faults = new Set<string>();
  readonly unimplemented = new Set<string>();
  readonly warnings = new Set<string>();

  /** Runs `read`, and gives undefined if it finds something. `place` says where in the file. */
  attempt<T>(place: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (error instanceof Fault) this.faults.add(`${place}: ${error.message}`);
      else if (error instanceof Unimplemented) this.unimplemented.add(error.message);
      else if (!(error instanceof AlreadyReported)) throw error;
      return undefined;
    }
  }

  /** As `attempt` for each item, and then gives up if any failed. */
  each<Item, T>(items: readonly Item[], read: (item: Item, at: number) => T): T[] {
    const results = items.map((item, at) =>
      this.attempt(String(item), () => ({ result: read(item, at) })),
    );
    if (!results.every((each) => each !== undefined)) throw new AlreadyReported();
    return results.map(({ result }) => result);
  }
}
