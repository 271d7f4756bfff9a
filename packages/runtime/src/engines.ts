import { BOOSTERS } from "@pipeport/boosters";
import type { Engine } from "@pipeport/engine-api";
import { flink } from "@pipeport/flink";
import { onnx } from "@pipeport/onnx";
import { pmml } from "@pipeport/pmml";
import { sklearn } from "@pipeport/sklearn";
import { spark } from "@pipeport/spark";
import { tensorflow } from "@pipeport/tensorflow";

/** Every engine. The first that recognises a file opens it, so the loosest tests come last. */
export const ENGINES: readonly Engine[] = [
  sklearn,
  tensorflow,
  spark,
  flink,
  ...BOOSTERS,
  pmml,
  onnx,
];
