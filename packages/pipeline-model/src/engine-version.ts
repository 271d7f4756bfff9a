import type { EngineRules } from "./engine-rules.js";

/** The engine that saved a stage. Some answers, and most layouts, depend on its release. */
export class EngineVersion {
  constructor(
    readonly rules: EngineRules,
    /** "3.5.1", or empty where a save does not say. */
    readonly number: string = rules.newestRelease ?? "",
  ) {}

  get mayRunOnJava19(): boolean {
    const { java19From } = this.rules;
    return java19From !== undefined && !this.isBefore(java19From);
  }

  isBefore(major: number, minor = 0): boolean {
    const [ownMajor, ownMinor = 0] = this.number
      .split(".")
      .map((part) => Number.parseInt(part, 10));
    return ownMajor < major || (ownMajor === major && ownMinor < minor);
  }

  toString(): string {
    return `${this.rules.name} ${this.number}`.trim();
  }
}
