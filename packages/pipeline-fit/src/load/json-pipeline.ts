import { createHash } from "node:crypto";
import { InputError, quote, suggestion } from "@pipeport/errors";
import { isJsonObject, type JsonObject, parseJson } from "@pipeport/files";
import type { ParamMap, Params } from "@pipeport/pipeline-model";
import { instanceOf } from "@pipeport/pipeline-model";
import { SPARK_STAGES } from "@pipeport/spark";
import { everythingIn } from "../estimator.js";
import { ParamGridBuilder } from "../tuning/param-grid-builder.js";
import { Tuner } from "../tuning/tuner.js";
import type { Classes } from "./catalogue.js";
import { equip, readStages, UNFITTED, unfittableParams, unknownClass } from "./catalogue.js";

/** Reads the short form: objects of a `class` and its params, with a pipeline's under `stages`. */
export function readJsonPipeline(text: string, path: string, classes: Classes): Promise<Params> {
  const json = parseJson(text, path);
  const root = Array.isArray(json) ? { stages: json } : json;
  return readPart(root, { where: path, key: JSON.stringify(root), classes });
}

interface Site {
  readonly classes: Classes;
  /** For messages. */
  readonly where: string;
  /** What a uid is made from, so that the same file gives the same bytes. */
  readonly key: string;
}

function inside({ where, key, classes }: Site, step: string): Site {
  return { where: `${where}, ${step}`, key: `${key}/${step}`, classes };
}

async function readPart(json: unknown, site: Site): Promise<Params> {
  const given = isJsonObject(json) ? json : {};
  const { class: name = given.stages && "Pipeline", uid: ownUid, ...members } = given;
  if (typeof name !== "string") {
    throw new InputError(`${site.where}: expected an object with "stages", or with a "class".`);
  }
  const uid =
    ownUid ?? `${name}_${createHash("sha256").update(site.key).digest("hex").slice(0, 12)}`;
  if (typeof uid !== "string") throw new InputError(`${site.where}: "uid" must be a string.`);

  const part = partNamed(name, uid, members, site.classes);
  if (part instanceof site.classes.Pipeline) {
    const { stages, ...params } = members;
    if (!Array.isArray(stages)) throw new InputError(`${site.where}: "stages" must be a list.`);
    const read = (stage: unknown, at: number): Promise<Params> =>
      readPart(stage, inside(site, `stage ${at + 1}`));
    return withParams(part.setStages(await readStages(stages, read)), params);
  }
  if (!(part instanceof Tuner)) return withParams(part, members);
  const { estimator, evaluator, grid, ...params } = members;
  const tuned = await readPart(estimator, inside(site, "estimator"));
  const tuner = equip(part, tuned, await readPart(evaluator, inside(site, "evaluator")));
  return withParams(tuner.setEstimatorParamMaps(readGrid(grid, tuned, site)), params);
}

function partNamed(name: string, uid: string, members: JsonObject, classes: Classes): Params {
  if (name === "Pipeline") return new classes.Pipeline(uid);
  const Unfitted = UNFITTED.get(name);
  if (Unfitted) {
    const refused = Unfitted.definition.refuses?.filter((param) => param in members) ?? [];
    if (refused.length > 0) throw unfittableParams(uid, refused);
    return new Unfitted(uid);
  }
  const known = SPARK_STAGES.find(({ definition }) => definition.name === name);
  if (!known) throw unknownClass(uid, name);
  if (!name.endsWith("Model")) return instanceOf(known, uid, undefined);
  throw new InputError(`${name} is what a fit gives. Name its estimator instead.`);
}

function withParams(part: Params, params: JsonObject): Params {
  for (const [name, value] of Object.entries(params)) part.set(name, value);
  return part;
}

/** Each key is a param, after a uid and a dot unless it is the estimator's own. */
function readGrid(grid: unknown, estimator: Params, { where }: Site): ParamMap[] {
  const shape = `${where}: "grid" must be like { "lr.regParam": [0.01, 0.1] }.`;
  if (!isJsonObject(grid)) throw new InputError(shape);
  const parts = new Map(everythingIn(estimator).map((part) => [part.uid, part]));
  const builder = new ParamGridBuilder();
  for (const [key, values] of Object.entries(grid)) {
    if (!Array.isArray(values)) throw new InputError(shape);
    const dot = key.lastIndexOf(".");
    const uid = dot < 0 ? estimator.uid : key.slice(0, dot);
    const part = parts.get(uid);
    if (!part) {
      throw new InputError(
        `${where}: no stage has the uid ${quote(uid)}. ${suggestion(uid, parts.keys())}`,
      );
    }
    builder.addGrid(part.getParam(key.slice(dot + 1)), values);
  }
  return builder.build();
}
