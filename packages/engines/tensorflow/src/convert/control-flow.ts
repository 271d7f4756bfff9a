import { dense, type Emitter } from "./emitter.js";
import {
  asDense,
  Blocked,
  type Dense,
  eitherShape,
  type List,
  Unsupported,
  type Value,
} from "./values.js";

/* ONNX's If and Loop, for both of TensorFlow's ways to write a branch and a loop. */

/** What can pass in and out of a subgraph. */
type Carried = Dense | List;

export type Branch = (g: Emitter) => readonly Value[];

export function emitIf(g: Emitter, test: Dense, yes: Branch, no: Branch): readonly Value[] {
  if (test.constant) return (test.constant.data[0] ? yes : no)(g);
  const graphs = [g.subgraph(), g.subgraph()];
  const [ifSo, ifNot] = [yes(graphs[0]), no(graphs[1])];
  const results = ifSo.map((value, at) => joined(value, ifNot[at]));
  const chosen = results.flatMap((result, at) =>
    isCarried(result) && !isSame(ifSo[at], ifNot[at]) ? [at] : [],
  );
  const asserts = graphs.some(({ assertion }) => assertion);
  const count = chosen.length + Number(asserts);
  if (count === 0) return results;
  const [thenBranch, elseBranch] = [ifSo, ifNot].map((values, side) => {
    const holds = asserts ? [graphs[side].assertion ?? g.scalar("bool", 1)] : [];
    return graphs[side].build([], [...chosen.map((at) => carried(values[at])), ...holds]);
  });
  const names = g.untyped(count, "If", [test], {
    then_branch: { kind: "graph", value: thenBranch },
    else_branch: { kind: "graph", value: elseBranch },
  });
  if (asserts) g.assert(dense(names[chosen.length], "bool", []));
  return renamed(results, chosen, names);
}

export interface Loop {
  readonly initial: readonly Value[];
  test(g: Emitter, values: readonly Value[]): Dense;
  step(g: Emitter, values: readonly Value[]): readonly Value[];
}

/**
 * The body is converted until what is assumed of its inputs holds for its outputs. At first each
 * value is taken to stay as it is, so weights and tables never become inputs of the body.
 */
export function emitLoop(g: Emitter, loop: Loop): readonly Value[] {
  const { initial } = loop;
  const starts = loop.test(g, initial);
  if (starts.constant && !starts.constant.data[0]) return initial;
  for (let assumed = initial; ; ) {
    const body = g.subgraph();
    const next = loop.step(body, assumed);
    const widened = assumed.map((value, at) => {
      if (isSame(value, next[at]) || value.kind === "blocked") return value;
      const both = joined(value, next[at]);
      if (!isCarried(both)) return both;
      const isAsAssumed = value !== initial[at] && describe(both) === describe(value);
      return isAsAssumed ? value : { ...both, name: g.freshName() };
    });
    if (widened.every((value, at) => value === assumed[at])) {
      return closed(g, body, starts, loop.test(body, next), { initial, assumed, next });
    }
    // A value may be blocked only because the counter was still taken for a constant.
    const milder = widened.map((value, at) => (value.kind === "blocked" ? assumed[at] : value));
    assumed = milder.some((value, at) => value !== assumed[at]) ? milder : widened;
  }
}

function closed(
  g: Emitter,
  body: Emitter,
  starts: Dense,
  goesOn: Dense,
  { initial, assumed, next }: Record<"initial" | "assumed" | "next", readonly Value[]>,
): readonly Value[] {
  const varying = assumed.flatMap((value, at) =>
    isCarried(value) && value !== initial[at] ? [at] : [],
  );
  const [before, inputs, outputs] = [initial, assumed, next].map((values) =>
    varying.map((at) => carried(values[at])),
  );
  const flag = (): Dense => dense(g.freshName(), "bool", []);
  if (body.assertion) {
    const soFar = flag();
    before.push(g.scalar("bool", 1));
    inputs.push(soFar);
    outputs.push(body.op("And", [soFar, body.assertion]));
  }
  if (inputs.length === 0) return assumed;
  const turn = dense(g.freshName(), "int64", []);
  const graph = body.build([turn, flag(), ...inputs], [goesOn, ...outputs]);
  const names = g.untyped(inputs.length, "Loop", [undefined, starts, ...before], {
    body: { kind: "graph", value: graph },
  });
  if (body.assertion) g.assert(dense(names[varying.length], "bool", []));
  return renamed(assumed, varying, names);
}

function isCarried(value: Value): value is Carried {
  return value.kind === "dense" || value.kind === "list";
}

function carried(value: Value): Carried {
  return value.kind === "list" ? value : asDense(value);
}

function isSame(a: Value, b: Value): boolean {
  return a === b || (isCarried(a) && isCarried(b) && a.name === b.name);
}

/** What is known of a value that is one of two. */
function joined(one: Value, other: Value): Value {
  if (isSame(one, other)) return one;
  const blocked = Blocked.among([one, other]);
  if (blocked) return blocked;
  const [a, b] = [carried(one), carried(other)];
  if (a.kind !== b.kind) throw new Unsupported("gives a list on one path and a tensor on another");
  if (a.kind !== "list" || b.kind !== "list") {
    return dense(a.name, a.element, eitherShape(a.shape, b.shape));
  }
  const shape = a.isBlank ? b.shape : b.isBlank ? a.shape : eitherShape(a.shape, b.shape);
  return { kind: "list", name: a.name, element: a.element, shape, isBlank: a.isBlank && b.isBlank };
}

function describe(value: Value): string {
  if (!isCarried(value)) return value.kind;
  return JSON.stringify([value.shape, value.kind === "list" && Boolean(value.isBlank)]);
}

function renamed(
  values: readonly Value[],
  places: readonly number[],
  names: readonly string[],
): Value[] {
  return values.map((value, at) =>
    isCarried(value) && places.includes(at) ? { ...value, name: names[places.indexOf(at)] } : value,
  );
}
