import type { Engine } from "@pipeport/engine-api";
import { isFrozenGraph, isSavedModel, unreadableForm } from "./marks.js";

/** The reader is loaded only for one of TensorFlow's files. */
export const tensorflow: Engine = {
  name: "tensorflow",
  reads: "a SavedModel",
  recognises: (file) =>
    isSavedModel(file) || isFrozenGraph(file) || unreadableForm(file) !== undefined,
  async open(file, { signature, tags, isOnSpark }) {
    if (!isSavedModel(file) && !isFrozenGraph(file)) throw unreadableForm(file);
    const { TensorFlowModel } = await import("./model.js");
    return new TensorFlowModel(file, { signature, tags, isOnSpark });
  },
};
