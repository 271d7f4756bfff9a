import type { Dimension, ValueType } from "../model.js";
import type { Tensor } from "../tensor.js";
import { shapePart } from "./rules/layout.js";
import { type Fact, numbersOf, type Site } from "./site.js";
import { isFixed, product, quotient, type Shape, sum } from "./sizes.js";
import { cutsOf, rangeOf } from "./slices.js";

/* Follows the arithmetic that exporters do on shapes, with symbols for the sizes that vary. */

const MOST_ITEMS = 64;

/** How many items a value of this type has, if it could hold a shape. */
function itemCount(type: ValueType | undefined): number | undefined {
  if (type?.kind !== "tensor" || (type.element !== "int64" && type.element !== "int32"))
    return undefined;
  const { shape } = type;
  return isFixed(shape) && shape.length <= 1 && (shape[0] ?? 1) <= MOST_ITEMS
    ? (shape[0] ?? 1)
    : undefined;
}

export function constantFact(constant: Tensor): Fact {
  const type = { kind: "tensor", element: constant.element, shape: constant.dims } as const;
  if (constant.external) return { type };
  const items = itemCount(type) === undefined ? undefined : numbersOf(constant);
  return { type, constant, items: items?.every(Number.isSafeInteger) ? items : undefined };
}

/** The items of a node's first output, whose type is given. */
export function itemsOf(site: Site, type: ValueType | undefined): Shape | undefined {
  const count = itemCount(type);
  const items = count === undefined ? undefined : follow(site);
  const limit = type?.kind === "tensor" && type.element === "int32" ? 2 ** 31 : 2 ** 53;
  const fits = items?.every((item) => typeof item !== "number" || Math.abs(item) < limit);
  return fits && items?.length === count ? items : undefined;
}

function follow(site: Site): Shape | undefined {
  const [first, second] = site.inputs.map((input) => input?.items);
  const shape = site.shape(0);
  const paired = (combine: (a: Dimension, b: Dimension) => Dimension): Shape | undefined => {
    if (!first || !second) return undefined;
    const longer = first.length === 1 ? second : first;
    return longer.map((_, at) => combine(first[at % first.length], second[at % second.length]));
  };
  switch (site.operator) {
    case "Shape":
      return shape && shapePart(shape, site);
    case "Size":
      return shape && [product(shape)];
    case "Cast":
    case "Identity":
    case "Reshape":
    case "Squeeze":
    case "Unsqueeze":
      return first;
    case "Concat":
      return site.inputs
        .flatMap((_, at) => site.sizes(at) ?? [])
        .map((item) =>
          typeof item === "number" && !Number.isSafeInteger(item) ? undefined : item,
        );
    case "Gather":
      return first && site.integers(1)?.map((index) => first.at(index));
    case "Slice": {
      const [cut] = cutsOf(site) ?? [];
      if (!first || !cut) return undefined;
      const { first: start, count } = rangeOf(cut, first.length);
      return Array.from({ length: count }, (_, at) => first[start + at * cut.step]);
    }
    case "ReduceProd":
      return first && !site.number("noop_with_empty_axes", 0) ? [product(first)] : undefined;
    case "Mul":
      return paired((a, b) => product([a, b]));
    case "Div":
      return paired(quotient);
    case "Add":
      return paired((a, b) => sum([a, b]));
    case "Sub":
      return paired((a, b) => sum([a, product([b, -1])]));
    default:
      return undefined;
  }
}
