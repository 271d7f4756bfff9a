// node fit-sum.js vector|decimal FOLDER
// Saves a linear model that adds up the numbers of a row that `peers/vector_rows.py` wrote.
import { LinearRegression, Pipeline, Table, VectorAssembler } from "pipeport";
import { seededRandom } from "../random.js";

const [kind, folder] = process.argv.slice(2);
const random = seededRandom();
const columns = Array.from({ length: kind === "vector" ? 100 : 10 }, (_, at) => `c${at}`);
const rows = Array.from({ length: 1000 }, () => {
  const features = columns.map(() => random());
  const label = features.reduce((sum, value) => sum + value);
  const slots = Object.fromEntries(columns.map((name, at) => [name, features[at]]));
  return kind === "vector" ? { label, features } : { label, ...slots };
});
const assembler = new VectorAssembler().setInputCols(columns).setOutputCol("features");
const stages = [...(kind === "vector" ? [] : [assembler]), new LinearRegression()];
await (await new Pipeline().setStages(stages).fit(Table.fromRows(rows))).save(folder);
