export { Image, type Machine, named, program } from "./assemble.js";
export {
  type Code,
  doWhile,
  f64,
  f64x2,
  get,
  i8x16,
  i32,
  i32x4,
  set,
  v128,
} from "./instructions.js";
