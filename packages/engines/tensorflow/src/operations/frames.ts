import type { CallFrame } from "../convert/call.js";
import { type Call, groups, type Operation, type Operations } from "../convert/call.js";
import { type Branch, emitIf, emitLoop } from "../convert/control-flow.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, Unsupported, type Value } from "../convert/values.js";
import { type Node, type Reference, tensorName } from "../format/graph.js";

/*
 * TensorFlow 1 writes a branch or a loop flat, with nodes that steer values in and out of it. The
 * node that leads out (Merge, Exit) finds the rest, and converts each path under its own test. A
 * node that leads in (Switch, Enter) is so only met on a path that is taken, and hands its value on.
 */

const handOn: Operation = (call) => call.value(0);

const PLAIN: Operations = {
  Enter: handOn,
  NextIteration: handOn,
  Switch: (call) => groups({ output_false: call.value(0), output_true: call.value(0) }),
  Merge: (call, g) => groups({ output: merge(call, g) }),
  Exit: exit,
};

export const FRAMES: Operations = {
  ...PLAIN,
  LoopCond: handOn,
  ...Object.fromEntries(Object.entries(PLAIN).map(([name, each]) => [`Ref${name}`, each])),
};

function is({ op }: Node, kind: string): boolean {
  return op === kind || op === `Ref${kind}`;
}

function merge({ node, frame }: Call, g: Emitter): Value {
  if (node.inputs.length !== 2) throw new Unsupported("joins other than two paths");
  const gate = gateOf(frame, node.inputs[0]);
  const [, predicate] = frame.node(gate.node).inputs;
  const [yes, no] = gate.index === 1 ? node.inputs : node.inputs.toReversed();
  const test = asDense(frame.value(predicate));
  if (test.constant) return frame.value(test.constant.data[0] ? yes : no);
  const isGate = (each: Node): boolean =>
    is(each, "Switch") && tensorName(each.inputs[1]) === tensorName(predicate);
  for (const { inputs } of bordersOf(frame, node, isGate)) frame.value(inputs[0]);
  const path =
    (end: Reference): Branch =>
    (inner) => [frame.inner(inner).value(end)];
  return emitIf(g, test, path(yes), path(no))[0];
}

/** The output of a Switch that a tensor in a branch hangs on. Every way back leads to one. */
function gateOf(frame: CallFrame, start: Reference): Reference {
  let reference = start;
  for (let steps = 0; steps < frame.nodes.size; steps++) {
    const node = frame.node(reference.node);
    if (is(node, "Switch")) return reference;
    const [first = { node: node.controls[0], index: 0 }] = node.inputs;
    if (first.node === undefined) break;
    // A branch or a loop inside this one is passed over.
    if (is(node, "Merge")) reference = frame.node(gateOf(frame, first).node).inputs[1];
    else if (is(node, "Exit")) reference = mergeBefore(frame, frame.node(first.node)).inputs[0];
    else reference = first;
  }
  throw new Unsupported("joins paths that no Switch has parted");
}

/** The nodes at which a walk back from `end` stops. */
function bordersOf(frame: CallFrame, end: Node, isBorder: (node: Node) => boolean): Node[] {
  const seen = new Set([end]);
  for (const node of seen) {
    if (isBorder(node)) continue;
    for (const input of node.inputs) seen.add(frame.node(input.node));
    for (const control of node.controls) seen.add(frame.node(control));
  }
  return [...seen].filter(isBorder);
}

function mergeBefore(frame: CallFrame, gate: Node): Node {
  return frame.node(gate.inputs[0].node);
}

/** Each variable of a loop is Exit(Switch(Merge(Enter, NextIteration), LoopCond)). */
function exit({ node, frame }: Call, g: Emitter): Value {
  const [, condition] = frame.node(node.inputs[0].node).inputs;
  const all = [...frame.nodes.values()];
  const gates = all.filter(
    (each) =>
      is(each, "Switch") &&
      each.inputs[1].node === condition.node &&
      is(mergeBefore(frame, each), "Merge"),
  );
  const merges = gates.map((gate) => mergeBefore(frame, gate));
  const loopOf = ({ attributes }: Node): string => attributes.text("frame_name");
  const loop = loopOf(frame.node(merges[0].inputs[0].node));
  for (const each of all) if (is(each, "Enter") && loopOf(each) === loop) frame.run(each.name);
  const within = (inner: Emitter, values: readonly Value[]): CallFrame =>
    frame.inner(inner, new Map(merges.map(({ name }, at) => [`${name}:0`, values[at]])));
  const results = emitLoop(g, {
    initial: merges.map(({ inputs }) => frame.value(inputs[0])),
    test: (inner, values) => asDense(within(inner, values).value(condition)),
    step(inner, values) {
      const body = within(inner, values);
      return merges.map(({ inputs }) => body.value(inputs[1]));
    },
  });
  const resultOf = ({ inputs }: Node): Value =>
    results[gates.findIndex(({ name }) => name === inputs[0].node)];
  for (const each of all)
    if (is(each, "Exit") && resultOf(each)) frame.remember(each.name, resultOf(each));
  return resultOf(node);
}
