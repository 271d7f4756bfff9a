import {
  type Guard,
  isAlwaysFinite,
  isConstant,
  mayBeNaN,
  type Node,
  ops,
  outcomesFor,
  possibleValues,
  slotsAsScalars,
} from "@pipeport/plan";

/** A test of a wider vector is left whole. */
const WIDEST_TAKEN_APART = 10_000;

/**
 * What is known of a row that no guard turns away. Each stage checks its own inputs, so most of a
 * pipeline's guards repeat an earlier one.
 */
export class ScoredRows {
  /** The guards, each less what those before it have ruled out. */
  readonly guards: readonly Guard[];
  readonly #numbers = new Set<Node>();
  readonly #finite = new Set<Node>();
  readonly #neverNegative = new Set<Node>();
  readonly #valuesLeft = new Map<Node, readonly number[]>();

  constructor(guards: readonly Guard[]) {
    this.guards = guards.flatMap((guard) => {
      const causes = causesOf(guard.when);
      const open = causes.filter((cause) => this.#ruleOut(cause));
      return open.length > 0 ? { ...guard, when: ops.anyOf(open) } : [];
    });
  }

  /** Whether a scalar can be NaN in a scored row whose inputs are not infinite. */
  mayLack(node: Node): boolean {
    return !this.#isNumber(node) && !this.#isFinite(node, 0);
  }

  /** Whether a scalar can be infinite, or NaN, though no input is infinite. */
  mayOverflow(node: Node): boolean {
    return !this.#isFinite(node, 0);
  }

  mayBeNegative(node: Node): boolean {
    return !this.#neverNegative.has(node);
  }

  /** Notes that a flag does not hold, and says whether it could have. */
  #ruleOut(flag: Node): boolean {
    const [tested, bound] = flag.inputs;
    if (flag.kind === "compare" && flag.operator === "less" && ops.is(bound, 0))
      this.#neverNegative.add(tested);
    if (flag.kind === "test" && flag.test === "nan") {
      const isOpen = !this.#isNumber(tested);
      this.#numbers.add(tested);
      return isOpen;
    }
    const subject = subjectOf(flag);
    const values = subject && this.#valuesOf(subject);
    if (!subject || !values) return true;
    const outcomes = outcomesOf(flag, values);
    const left = values.filter((_, at) => !outcomes[at]);
    this.#valuesLeft.set(subject, left);
    return left.length < values.length;
  }

  #valuesOf(node: Node): readonly number[] | undefined {
    const values = this.#valuesLeft.get(node) ?? possibleValues(node);
    return this.#isNumber(node) ? values?.filter((value) => !Number.isNaN(value)) : values;
  }

  #isNumber(start: Node): boolean {
    for (let node: Node | undefined = start; node; node = nanSourceOf(node)) {
      if (this.#numbers.has(node) || !mayBeNaN(node)) return true;
      if (this.#valuesLeft.get(node)?.some(Number.isNaN) === false) return true;
    }
    return false;
  }

  /** It looks only a few steps back, which cannot overflow from the size of any real input. */
  #isFinite(node: Node, steps: number): boolean {
    if (this.#finite.has(node) || isAlwaysFinite(node)) return true;
    const [first] = node.inputs;
    const isGiven = node.kind === "input" || (node.kind === "pick" && first.kind === "input");
    if (isGiven || node.kind === "bucket") return this.#isNumber(node);
    const holds = (operand: Node): boolean => this.#isFinite(operand, steps + 1);
    if (steps > MOST_STEPS || !operandsOf(node)?.every(holds)) return false;
    this.#finite.add(node);
    return true;
  }
}

const MOST_STEPS = 12;

/** The scalars that a node is made from, if it is finite where they are. */
function operandsOf(node: Node): readonly Node[] | undefined {
  const [first, ...others] = node.inputs;
  if (node.kind === "choose") return others;
  if (node.kind === "linear")
    return ops.partsOf(first).flatMap((part) => (isAlwaysFinite(part) ? [] : slotsAsScalars(part)));
  const name = node.kind === "math" ? node.name : node.kind === "arithmetic" && node.operator;
  return name && KEEPS_FINITE.includes(name) ? node.inputs : undefined;
}

const KEEPS_FINITE = ["add", "subtract", "multiply", "abs", "sigmoid", "float32"];

/** The operand that is NaN exactly where a node is. */
function nanSourceOf(node: Node): Node | undefined {
  const [first, second] = node.inputs;
  if (node.kind === "bucket") return first;
  if (node.kind !== "arithmetic" || !isConstant(second)) return undefined;
  const isScale = node.operator === "multiply" || node.operator === "divide";
  const isShift = node.operator === "add" || node.operator === "subtract";
  const isTame = Number.isFinite(second.value) && (isShift || (isScale && second.value !== 0));
  return isTame ? first : undefined;
}

/** The scalar flags, any one of which makes a flag hold. */
function causesOf(flag: Node): Node[] {
  const [first] = flag.inputs;
  if (flag.kind === "logic" && flag.operator === "or") return flag.inputs.flatMap(causesOf);
  const isAny = flag.kind === "reduce" && ops.widthOf(first) <= WIDEST_TAKEN_APART;
  if (isAny) return slotsAsScalars(first).flatMap(causesOf);
  return ops.is(flag, 0) ? [] : [flag];
}

/** The one number that a flag is about, if it only compares that with constants or with itself. */
function subjectOf(flag: Node): Node | undefined {
  const subjects =
    flag.kind === "logic"
      ? flag.inputs.map(subjectOf)
      : flag.kind === "compare" || (flag.kind === "test" && flag.test === "nan")
        ? flag.inputs.filter((input) => !isConstant(input))
        : [];
  return new Set(subjects).size === 1 ? subjects[0] : undefined;
}

function outcomesOf(flag: Node, values: readonly number[]): boolean[] {
  if (flag.kind !== "logic") return Array.from(outcomesFor(flag, values), Boolean);
  const each = flag.inputs.map((input) => outcomesOf(input, values));
  return values.map((_, at) => {
    const holding = each.filter((outcomes) => outcomes[at]).length;
    return { not: holding === 0, or: holding > 0, and: holding === each.length }[flag.operator];
  });
}
