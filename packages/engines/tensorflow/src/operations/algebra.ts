import type { Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { type Dense, range, rankOf } from "../convert/values.js";

export const ALGEBRA: Operations = {
  MatMul: product("transpose_a", "transpose_b"),
  BatchMatMul: product("adj_x", "adj_y"),
  BatchMatMulV2: product("adj_x", "adj_y"),
  BatchMatMulV3(call, g) {
    const [x, y] = call.tensors().map((each) => g.cast(each, call.element("Tout")));
    const { attributes } = call;
    return multiply(g, x, y, attributes.flag("adj_x"), attributes.flag("adj_y"));
  },
  MatrixBandPart(call, g) {
    const [x, below, above] = [call.tensor(0), call.integer(1), call.integer(2)];
    const upper = below < 0 ? x : g.op("Trilu", [x, BigInt(-below)], { upper: 1 });
    return above < 0 ? upper : g.op("Trilu", [upper, BigInt(above)], { upper: 0 });
  },
};

function product(left: string, right: string): Operation {
  return (call, g) => {
    const { attributes } = call;
    return multiply(
      g,
      call.tensor(0),
      call.tensor(1),
      attributes.flag(left),
      attributes.flag(right),
    );
  };
}

function multiply(g: Emitter, x: Dense, y: Dense, flipsX: boolean, flipsY: boolean): Dense {
  return g.op("MatMul", [flipsX ? flipped(g, x) : x, flipsY ? flipped(g, y) : y]);
}

export function flipped(g: Emitter, x: Dense): Dense {
  const rank = rankOf(x);
  return g.op("Transpose", [x], { perm: [...range(0, rank - 2), rank - 1, rank - 2] });
}
