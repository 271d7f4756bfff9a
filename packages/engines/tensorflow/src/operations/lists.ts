import type { ElementType } from "@pipeport/onnx-tools";
import { type Call, groups, type Operations } from "../convert/call.js";
import { emitIf, emitLoop } from "../convert/control-flow.js";
import { dense, type Emitter } from "../convert/emitter.js";
import {
  asDense,
  asList,
  type Dense,
  eitherShape,
  type List,
  refined,
  type Shape,
  Unsupported,
} from "../convert/values.js";
import { zeroOf } from "./layout.js";

/* In TensorFlow 1 a list is a handle and a "flow" that orders the writes. The flow is the list. */

export const LISTS: Operations = {
  TensorListReserve: (call, g) =>
    reserve(g, call.element("element_dtype"), itemShapeAt(call, 0), call.tensor(1)),
  EmptyTensorList: (call, g) =>
    reserve(g, call.element("element_dtype"), itemShapeAt(call, 0), g.scalar("int64", 0)),
  TensorListFromTensor: (call, g) => unstack(g, call.tensor(0)),
  TensorListGetItem: (call, g) =>
    refined(itemOf(g, call.list(0), call.tensor(1)), itemShapeAt(call, 2)),
  TensorListSetItem(call, g) {
    call.without("resize_if_index_out_of_bounds");
    return withItem(g, call.list(0), call.tensor(2), call.tensor(1));
  },
  TensorListPushBack: (call, g) => withItem(g, call.list(0), call.tensor(1)),
  TensorListLength: (call, g) => lengthOf(g, call.list(0)),
  TensorListStack(call, g) {
    const [shape, length] = [itemShapeAt(call, 1), call.attributes.integer("num_elements", -1)];
    return refined(stack(g, call.list(0)), shape && [length < 0 ? undefined : length, ...shape]);
  },
  TensorListGather: (call, g) => g.op("Gather", [stack(g, call.list(0)), call.tensor(1)]),

  TensorArrayV3(call, g) {
    call.without("dynamic_size");
    const shape = call.attributes.shape("element_shape");
    const flow = reserve(g, call.element("dtype"), shape, call.tensor(0));
    return groups({ handle: flow, flow });
  },
  TensorArrayScatterV3(call, g) {
    const [indices, items] = call.tensors(1, 3);
    if (!call.list(3).isBlank) throw new Unsupported("writes into a list that is partly filled");
    const places = g.op("Unsqueeze", [g.long(indices), [1]]);
    return unstack(g, g.op("ScatterND", [items, places, items]));
  },
  TensorArrayReadV3: (call, g) => itemOf(g, call.list(2), call.tensor(1)),
  TensorArrayWriteV3: (call, g) => withItem(g, call.list(3), call.tensor(2), call.tensor(1)),
  TensorArraySizeV3: (call, g) => lengthOf(g, call.list(1)),
  TensorArrayGatherV3: (call, g) => g.op("Gather", [stack(g, call.list(2)), call.tensor(1)]),
};

/** An input that gives the items' shape, with -1 for an unknown size, or for an unknown rank. */
function itemShapeAt(call: Call, at: number): Shape | undefined {
  const { shape, items } = call.tensor(at);
  if (shape?.length !== 1) return undefined;
  return items?.map((size) => (typeof size === "number" && size >= 0 ? size : undefined));
}

function unstack(g: Emitter, stacked: Dense): List {
  const [name] = g.untyped(1, "SplitToSequence", [stacked], { keepdims: 0 });
  return { kind: "list", name, element: stacked.element, shape: stacked.shape?.slice(1), stacked };
}

/** An item that is never set is zeros. Where its shape is open, it is one zero until stacked. */
function reserve(g: Emitter, element: ElementType, shape: Shape | undefined, length: Dense): List {
  const sizes = shape?.every((size) => typeof size === "number") ? shape : [];
  const zeros = g.fill(element, zeroOf({ element }), g.vector([length, ...sizes]));
  // ONNX's inference takes a loop's sequence to keep its items' shape. An item of another rank is
  // put in and taken out again, so that it knows of none.
  const mixed = withItem(g, unstack(g, zeros), g.op("Unsqueeze", [zeros, [0]]));
  const [name] = g.untyped(1, "SequenceErase", [mixed]);
  return { kind: "list", name, element, shape, isBlank: true };
}

function itemOf(g: Emitter, list: List, index: Dense): Dense {
  if (list.stacked) return g.op("Gather", [list.stacked, index]);
  return dense(g.untyped(1, "SequenceAt", [list, index])[0], list.element, list.shape);
}

/** With no index, the item goes at the end. */
function withItem(g: Emitter, list: List, item: Dense, index?: Dense): List {
  const others = index && { ...list, name: g.untyped(1, "SequenceErase", [list, index])[0] };
  const [name] = g.untyped(1, "SequenceInsert", others ? [others, item, index] : [list, item]);
  const shape = list.isBlank ? item.shape : eitherShape(list.shape, item.shape);
  return { kind: "list", name, element: list.element, shape };
}

function lengthOf(g: Emitter, list: List): Dense {
  const length = list.stacked
    ? g.size(list.stacked, 0)
    : dense(g.untyped(1, "SequenceLength", [list])[0], "int64", []);
  return g.cast(length, "int32");
}

function stack(g: Emitter, list: List): Dense {
  if (list.stacked) return list.stacked;
  const shapeAt = (at: number): Dense =>
    g.op("Shape", [itemOf(g, { ...list, shape: undefined }, g.scalar("int64", at))]);
  const [first, last] = [shapeAt(0), shapeAt(-1)];
  // Where the ranks differ, one of the two is a lone zero, and its shape is empty.
  const isFull = g.op("Equal", [g.op("Size", [first]), g.op("Size", [last])]);
  const [stacked] = emitIf(
    g,
    isFull,
    (inner) => [joinItems(inner, list)],
    (inner) => [joinItems(inner, expandItems(inner, list, inner.vector([first, last])))],
  );
  return asDense(stacked);
}

/** A loop that ends early, as over short sequences, leaves items that must grow to the others' shape. */
function expandItems(g: Emitter, list: List, shape: Dense): List {
  const length = g.long(lengthOf(g, list));
  const [, grown] = emitLoop(g, {
    initial: [g.scalar("int64", 0), list],
    test: (inner, [at]) => inner.op("Less", [asDense(at), length]),
    step(inner, [counter, items]) {
      const at = asDense(counter);
      const item = inner.op("Expand", [itemOf(inner, { ...list, shape: undefined }, at), shape]);
      return [inner.op("Add", [at, 1]), withItem(inner, asList(items), item, at)];
    },
  });
  return { ...asList(grown), shape: list.shape };
}

function joinItems(g: Emitter, list: List): Dense {
  const [name] = g.untyped(1, "ConcatFromSequence", [list], { axis: 0, new_axis: 1 });
  return dense(name, list.element, list.shape && [undefined, ...list.shape]);
}
