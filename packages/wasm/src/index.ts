export { Image, type Machine, named, program } from "./assemble.js";
export {
  type Code,
  choose,
  doWhile,
  f32,
  f64,
  f64x2,
  get,
  i8x16,
  i32,
  i32x4,
  set,
  stop,
  v128,
  when,
} from "./instructions.js";
