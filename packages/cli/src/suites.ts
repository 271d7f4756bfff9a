import type { FairReport, Report, VerifyOptions } from "@pipeport/conformance";
import { readCase, verify, withFairBlame, withKeyedAnswers } from "@pipeport/conformance";
import { reportPage } from "@pipeport/inspect";
import { ownVersion } from "./version.js";

/** One run of `verify`: some models on some rows, or a case. */
export interface Suite {
  readonly name: string;
  run(wantsPage: boolean): Promise<Findings>;
}

interface Findings {
  readonly report: FairReport;
  readonly page?: string;
}

export function modelSuite(paths: readonly string[], given: VerifyOptions, key?: string): Suite {
  return {
    name: paths.join(", "),
    run: (wantsPage) =>
      withKeyedAnswers(paths, given, key, async (options) =>
        findings(await verify(paths, options), paths, options, wantsPage && filesOf(paths, given)),
      ),
  };
}

/** With no `files`, the case's model is converted in memory. */
export function caseSuite(
  folder: string,
  files: readonly string[],
  given: Partial<VerifyOptions>,
): Suite {
  return {
    name: folder,
    async run(wantsPage) {
      const [models, options] = readCase(folder, given);
      return modelSuite([...models, ...files], options).run(wantsPage);
    },
  };
}

function filesOf(paths: readonly string[], { input, expected }: VerifyOptions): string[] {
  return [...paths, input, ...(expected === undefined ? [] : [expected])];
}

/** `files` are those that the page lists, if one is wanted. */
async function findings(
  found: Report,
  paths: readonly string[],
  options: VerifyOptions,
  files: readonly string[] | false,
): Promise<Findings> {
  const report = await withFairBlame(found, paths, options);
  if (!files) return { report };
  return {
    report,
    page: await reportPage(report, paths, options, { version: ownVersion(), files }),
  };
}
