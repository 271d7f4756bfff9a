import { expect, test } from "vitest";
import { contains, property } from "./char-set.js";

test.each(["P", "Lo", "Cn", "Co", "Cf", "Script=Han", "Noncharacter_Code_Point"])(
  "%s holds just the characters that JavaScript gives it, in every plane",
  (name) => {
    const [set, pattern] = [property(name), new RegExp(`\\p{${name}}`, "u")];
    const wrong = [];
    for (let code = 0; code <= 0x10ffff; code = code === 0xd7ff ? 0xe000 : code + 1)
      if (contains(set, code) !== pattern.test(String.fromCodePoint(code))) wrong.push(code);
    expect(wrong).toEqual([]);
  },
);
