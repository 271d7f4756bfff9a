export { pmml } from "./engine.js";
