// Fits a text classifier, saves it, loads it again and converts it: node main.js FOLDER
import { join } from "node:path";
import {
  HashingTF,
  LogisticRegression,
  OnnxBuilder,
  openScorer,
  Pipeline,
  PipelineModel,
  Table,
  Tokenizer,
} from "pipeport";

const folder = process.argv[2] ?? "out";
const training = Table.fromRows([
  { text: "my refund is late again", label: 1 },
  { text: "quick delivery and a great price", label: 0 },
  { text: "the box came broken and I want a refund", label: 1 },
  { text: "happy with the quick support", label: 0 },
]);

const pipeline = new Pipeline().setStages([
  new Tokenizer().setInputCol("text").setOutputCol("words"),
  new HashingTF().setInputCol("words").setOutputCol("features").setNumFeatures(1000),
  new LogisticRegression().setRegParam(0.01),
]);
await pipeline.save(join(folder, "unfitted"), { overwrite: true });
await pipeline.fit(training).save(join(folder, "model"), { overwrite: true });

const model = await PipelineModel.load(join(folder, "model"));
new OnnxBuilder("text string", model).buildFile(join(folder, "model.onnx"));

const unseen = Table.fromRows([{ text: "where is my refund" }, { text: "great and quick" }]);
const onnx = await openScorer(join(folder, "model.onnx"));
for (const [form, scores] of Object.entries({
  pipeline: model.transform(unseen),
  onnx: await onnx.score(unseen),
})) {
  console.log(JSON.stringify({ form, ...scores.select(["prediction", "probability"]).row(0) }));
  console.log(JSON.stringify({ form, ...scores.select(["prediction", "probability"]).row(1) }));
}
