export { sklearn } from "./engine.js";
