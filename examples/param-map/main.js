// Fits one estimator twice, the second time with a ParamMap over its params: node main.js
import { LogisticRegression, ParamMap, Table } from "pipeport";

const training = Table.fromRows([
  { features: [0.5, 1.5], label: 1 },
  { features: [2.5, 0.5], label: 0 },
  { features: [1.5, 1.0], label: 0 },
  { features: [1.0, 0.8], label: 1 },
]);
const unseen = Table.fromRows([{ features: [1.0, 1.2] }]);

const lr = new LogisticRegression("lr").setRegParam(0.01);
const plain = lr.fit(training);
const damped = lr.fit(training, new ParamMap(lr.regParam.w(1)).put(lr.probabilityCol, "odds"));

console.log(lr.explainParam("regParam"));
console.log(`regParam 0.01: ${plain.transform(unseen).cell("probability", 0)}`);
console.log(`regParam 1: ${damped.transform(unseen).cell("odds", 0)}`);

// A model answers to its estimator's keys, so a map can also change one transform.
const cautious = new ParamMap().put(lr.threshold, 0.999);
console.log(`threshold 0.5: ${plain.transform(unseen).cell("prediction", 0)}`);
console.log(`threshold 0.999: ${plain.transform(unseen, cautious).cell("prediction", 0)}`);
