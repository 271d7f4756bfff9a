/**
 * Turns a typed tree into nodes of the plan, each node once. It also decides whose fault a throw is.
 * Where the engine is sure to evaluate the expression, the row is one on which it throws. Where an
 * optimizer could leave the expression out, or compute it early, pipeport has no answer.
 */

import { fromInputsUp, isConstant, type Node, nodesOf, ops } from "@pipeport/plan";
import { type Context, type Fault, lazily } from "./context.js";
import { ANY_ORDER, UNTIL_NULL } from "./order.js";
import { type Lambda, type Typed, type TypedCall, uncast } from "./tree.js";
import { isNullType } from "./types.js";
import { brief, located } from "./unsupported.js";
import { constantOf, nullOf, type Value, valued } from "./value.js";

/** The rows in which an expression is evaluated. */
interface Reach {
  /** Those in which it may be. */
  when(): Node;
  /** Those of them in which it is certain to be. It is asked only once the whole tree is lowered. */
  isSure(): Node;
  /** Whether the engine never evaluates it, so that it has no faults. */
  readonly isProbe?: boolean;
  /** Whether it is under a function that takes a lambda, which Spark runs in an order of its own. */
  readonly isInterpreted?: boolean;
}

interface Raised {
  readonly fault: Fault;
  readonly source: Typed;
  readonly reach: Reach;
}

const IN_DOUBT = "and the optimizer decides whether that is computed";

/** `values` holds the nodes that are lowered already, and gains the rest. */
export function lower(root: Typed, context: Context, values = new Map<Typed, Value>()): Value {
  return new Lowerer(context, values).whole(root, { when: context.when, isSure: () => ops.TRUE });
}

class Lowerer {
  readonly #raised: Raised[] = [];

  constructor(
    private readonly context: Context,
    private readonly values: Map<Typed, Value>,
  ) {}

  whole(root: Typed, reach: Reach): Value {
    const result = this.#value(root, reach);
    const forms = this.#raised.map(({ source }) =>
      source === root ? undefined : formsOf(this.values.get(source)),
    );
    const sought = forms.flatMap((own) => own ?? []);
    const read = readBy(result, sought);
    for (const [at, { fault, reach: own }] of this.#raised.entries()) {
      // The plan drops what `IF(a / b > 0, 1, 1)` does not need, and what it can drop, an optimizer may.
      const isNeeded = forms[at]?.some((form) => read.has(form)) ?? true;
      this.#settle(fault, isNeeded ? own.isSure() : ops.FALSE);
    }
    return result;
  }

  #settle(fault: Fault, isSure: Node): void {
    const { rows, reason, isUnsupported } = fault;
    const doubt = { ...fault, isUnsupported: true, reason: `${reason}, ${IN_DOUBT}` };
    const parts = isUnsupported
      ? [fault]
      : [
          { ...fault, rows: ops.and(rows, isSure) },
          { ...doubt, rows: ops.and(rows, ops.not(isSure)) },
        ];
    for (const part of parts) if (!ops.is(part.rows, 0)) this.context.report(part);
  }

  #value(node: Typed, reach: Reach): Value {
    const value = this.values.get(node) ?? this.#afresh(node, reach);
    this.values.set(node, value);
    return value;
  }

  #afresh(node: Typed, reach: Reach): Value {
    if (node.kind === "literal") return constantOf(node.type, node.value);
    if (node.kind === "column") return node.value;
    if (node.kind !== "call") throw new Error(`a ${node.kind} has a value only in its function`);
    if (!node.mayBeEarly) return this.#call(node, reach);
    const isSure = lazily(() => ops.and(reach.when(), reach.isSure()));
    return this.#call(node, { ...reach, when: this.context.when, isSure });
  }

  #call(node: TypedCall, reach: Reach): Value {
    const { overload, type, text } = node;
    const lambdas = node.operands.filter(({ kind }) => kind === "lambda");
    const given = node.operands.filter(({ kind }) => kind !== "lambda");
    const isInterpreted = reach.isInterpreted || lambdas.length > 0;
    // An optimizer makes a null of a function whose last operand is one, and computes no other.
    const isOpen =
      reach.isInterpreted || given.slice(-1).some((last) => isNullType(uncast(last).type));
    const order = overload.order ?? (isOpen ? ANY_ORDER : UNTIL_NULL);

    const values: Value[] = [];
    let open = reach.when;
    // A plain loop, as each frame here is on the stack once for every operator of a long sum.
    for (const operand of order.isReversed ? given.toReversed() : given) {
      const at = values.length;
      if (at > 0) open = narrowed(open, order.goesOn?.(values));
      const isSkipped = (): Node =>
        order.maySkip?.(at, values, this.#value(node, reach)) ?? ops.FALSE;
      values.push(
        this.#value(operand, {
          when: narrowed(open, order.takesNext?.(values)),
          isSure: lazily(() => ops.and(reach.isSure(), ops.not(isSkipped()))),
          isProbe: reach.isProbe || at >= (order.probesFrom ?? Infinity),
          isInterpreted,
        }),
      );
    }

    const report = (fault: Fault): void => {
      const shows = [...(fault.shows ?? []), ...node.shows];
      if (!reach.isProbe) this.#raised.push({ fault: { ...fault, shows }, source: node, reach });
    };
    try {
      const { value, missing } = overload.lower(
        order.isReversed ? values.toReversed() : values,
        { ...this.context, text: brief(text), when: reach.when, report },
        lambdas.map((lambda) => this.#lambda(lambda)),
      );
      return ops.is(missing, 1) ? nullOf(type) : valued(type, value, missing);
    } catch (error) {
      throw located(error, text);
    }
  }

  #lambda(lambda: Typed): Lambda {
    const parameters = lambda.kind === "lambda" ? lambda.parameters : [];
    return (given, context) => {
      for (const [at, parameter] of parameters.entries()) this.values.set(parameter, given[at]);
      const reach = { when: context.when, isSure: () => ops.TRUE, isInterpreted: true };
      const report = (fault: Fault): void => context.report({ ...fault, shows: undefined });
      return new Lowerer({ ...context, report }, this.values).whole(lambda.operands[0], reach);
    };
  }
}

function narrowed(when: () => Node, condition: Node = ops.TRUE): () => Node {
  return ops.is(condition, 1) ? when : lazily(() => ops.and(when(), condition));
}

/**
 * The nodes by which a value can have a part in a result: the plan reads past a choice with a
 * constant, such as a null's. A constant leaves no trace, so it has none to look for.
 */
function formsOf(given: Value | undefined): Node[] | undefined {
  const forms: Node[] = [];
  for (let node = given?.value; node && !isConstant(node); ) {
    forms.push(node);
    if (node.kind !== "choose") return forms;
    const [test, ...branches] = node.inputs;
    const [only = test, another] = branches.filter((branch) => !isConstant(branch));
    if (another) return forms;
    node = only;
  }
  return undefined;
}

const heightOf: (node: Node) => number = fromInputsUp((node) =>
  node.inputs.reduce((most, input) => Math.max(most, heightOf(input) + 1), 0),
);

/** What a result reads, down to the lowest of those that are sought, and so not through all the earlier stages. */
function readBy({ value, missing }: Value, sought: readonly Node[]): Set<Node> {
  const lowest = sought.reduce((least, node) => Math.min(least, heightOf(node)), Infinity);
  const above =
    sought.length === 0 ? [] : nodesOf([value, missing], (node) => heightOf(node) <= lowest);
  return new Set([value, ...above.flatMap(({ inputs }) => inputs)]);
}
