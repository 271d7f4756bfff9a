export { flink } from "./engine.js";
