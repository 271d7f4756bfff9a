/** The file breaks a rule of PMML. */
export class Fault extends Error {}

/** A field of the dictionary that the model is not given. That is a fault only where it is needed. */
export class NoInput extends Fault {}

/** The file uses a part of PMML that this reader does not implement. The message names it. */
export class Unimplemented extends Error {}

/** Something that depends on a fault that has already been reported. */
export class AlreadyReported extends Error {}

/** What keeps one field from being computed, and leaves the rest of the file in use. */
export type Obstacle = NoInput | Unimplemented;

export function isObstacle(error: unknown): error is Obstacle {
  return error instanceof NoInput || error instanceof Unimplemented;
}

export function obstacleTo(compute: () => unknown): Obstacle | undefined {
  try {
    compute();
    return undefined;
  } catch (error) {
    if (isObstacle(error)) return error;
    throw error;
  }
}

/** Completes "it ...". */
export function describeObstacle(obstacle: Obstacle): string {
  return obstacle instanceof Unimplemented
    ? `uses ${obstacle.message}, which pipeport does not implement`
    : `cannot be computed, as ${obstacle.message}`;
}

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
      this.record(place, error);
      return undefined;
    }
  }

  record(place: string, error: unknown): void {
    if (error instanceof Fault) this.faults.add(`${place}: ${error.message}`);
    else if (error instanceof Unimplemented) this.unimplemented.add(error.message);
    else if (!(error instanceof AlreadyReported)) throw error;
  }

  /** As `attempt` for each item, and then gives up if any failed. */
  each<Item, T>(items: readonly Item[], read: (item: Item, at: number) => T): T[] {
    let hasFailed = false;
    const results = items.flatMap((item, at) => {
      try {
        return [read(item, at)];
      } catch (error) {
        this.record(String(item), error);
        hasFailed = true;
        return [];
      }
    });
    if (hasFailed) throw new AlreadyReported();
    return results;
  }
}
