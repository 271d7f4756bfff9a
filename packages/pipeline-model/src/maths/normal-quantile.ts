import { type Node, ops } from "@pipeport/plan";

/** Wichura's algorithm AS 241: a numerator and a denominator, each from its highest power down. */
const CENTRE = [
  [
    2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987, 13731.69376550946,
    1971.5909503065513, 133.14166789178438, 3.3871328727963665,
  ],
  [
    5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597, 5394.196021424751,
    687.1870074920579, 42.31333070160091, 1,
  ],
];
const TAIL = [
  [
    0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
    3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835,
  ],
  [
    1.0507500716444169e-9, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
    0.6897673349851, 1.6763848301838038, 2.053191626637759, 1,
  ],
];

/** The inverse of the normal CDF, good to rounding for shares from 1e-10 to 1 - 1e-10. */
export function normalQuantile(share: Node): Node {
  const offset = ops.subtract(share, 0.5);
  const isLow = ops.less(offset, 0);
  const centre = ratio(CENTRE, ops.subtract(0.180625, ops.multiply(offset, offset)));
  const beyond = ops.choose(isLow, share, ops.subtract(1, share));
  const depth = ops.math("sqrt", ops.negate(ops.math("log", beyond)));
  const tail = ratio(TAIL, ops.subtract(depth, 1.6));
  return ops.choose(
    ops.atMost(ops.math("abs", offset), 0.425),
    ops.multiply(centre, offset),
    ops.choose(isLow, ops.negate(tail), tail),
  );
}

function ratio(polynomials: readonly (readonly number[])[], x: Node): Node {
  const [above, below] = polynomials.map(([highest, ...rest]) =>
    rest.reduce((sum, next) => ops.add(ops.multiply(sum, x), next), ops.constant(highest)),
  );
  return ops.divide(above, below);
}
