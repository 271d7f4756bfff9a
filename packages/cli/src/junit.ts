/** One check of `verify`. */
export interface Outcome {
  readonly suite: string;
  readonly name: string;
  readonly result: "passed" | "failed" | "refused";
  readonly message: string;
}

/** A refusal is a skipped test. */
export function junitXml(outcomes: readonly Outcome[]): string {
  const suites = [...new Set(outcomes.map(({ suite }) => suite))].flatMap((suite) => {
    const own = outcomes.filter((outcome) => outcome.suite === suite);
    return [
      `  <testsuite name="${text(suite)}" ${totals(own)}>`,
      ...own.map(testCase),
      "  </testsuite>",
    ];
  });
  const start = `<testsuites name="pipeport verify" ${totals(outcomes)}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', start, ...suites, "</testsuites>", ""].join(
    "\n",
  );
}

function totals(outcomes: readonly Outcome[]): string {
  const count = (result: Outcome["result"]): number =>
    outcomes.filter((outcome) => outcome.result === result).length;
  return `tests="${outcomes.length}" failures="${count("failed")}" skipped="${count("refused")}"`;
}

function testCase({ suite, name, result, message }: Outcome): string {
  const start = `    <testcase classname="${text(suite)}" name="${text(name)}"`;
  if (result === "passed") return `${start}/>`;
  const tag = result === "failed" ? "failure" : "skipped";
  return `${start}><${tag} message="${text(message)}"/></testcase>`;
}

/** XML has no way to write most control characters, nor U+FFFE and U+FFFF, so they are replaced. */
function text(given: string): string {
  return given
    .replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}
