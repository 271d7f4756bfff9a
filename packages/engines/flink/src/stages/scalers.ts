import { denseLike, flag, number, scaledLike, standardized } from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { flinkStage, oneColumn } from "../flink-stage.js";

export const StandardScalerModel = flinkStage({
  name: "StandardScalerModel",
  params: { ...oneColumn, withMean: flag(false), withStd: flag(true) },
  read: (data) =>
    data.record((record) => {
      const mean = record.vector();
      const std = record.vector(mean.length);
      record.skipTrailer(16);
      return { mean, std };
    }),
  lower({ inputCol, outputCol, withMean, withStd }, { mean, std }, columns) {
    const vector = columns.vector(inputCol, std.length);
    const scaled = standardized(vector, withMean && mean, withStd && std);
    const input = columns.nullableVector(inputCol);
    const factors = std.map((size) => (withStd && size !== 0 ? 1 / size : 0));
    return {
      [outputCol]: withMean ? denseLike(input, scaled) : scaledLike(input, scaled, factors),
    };
  },
});

export const RobustScalerModel = flinkStage({
  name: "RobustScalerModel",
  params: { ...oneColumn, withCentering: flag(false), withScaling: flag(true) },
  read: (data) =>
    data.record((record) => {
      const medians = record.vector();
      return { medians, ranges: record.vector(medians.length) };
    }),
  lower({ inputCol, outputCol, withCentering, withScaling }, { medians, ranges }, columns) {
    const vector = columns.vector(inputCol, ranges.length);
    const scaled = standardized(vector, withCentering && medians, withScaling && ranges);
    return { [outputCol]: denseLike(columns.nullableVector(inputCol), scaled) };
  },
});

/** A slot whose range is below this never varied, and gives the middle of `min` and `max`. */
const LEAST_RANGE = 1e-5;

export const MinMaxScalerModel = flinkStage({
  name: "MinMaxScalerModel",
  params: { ...oneColumn, min: number(0), max: number(1) },
  read: (data) =>
    data.record((record) => {
      const lowest = record.vector();
      return { lowest, highest: record.vector(lowest.length) };
    }),
  lower({ inputCol, outputCol, min, max }, { lowest, highest }, columns) {
    const ranges = highest.map((top, slot) => top - lowest[slot]);
    const isFlat = (slot: number): boolean => Math.abs(ranges[slot]) < LEAST_RANGE;
    const scales = ranges.map((range, slot) => (isFlat(slot) ? 0 : (max - min) / range));
    const offsets = scales.map((scale, slot) =>
      isFlat(slot) ? (max + min) / 2 : min - lowest[slot] * scale,
    );
    const scaled = ops.add(ops.multiply(columns.vector(inputCol, scales.length), scales), offsets);
    return { [outputCol]: denseLike(columns.nullableVector(inputCol), scaled) };
  },
});

export const MaxAbsScalerModel = flinkStage({
  name: "MaxAbsScalerModel",
  params: oneColumn,
  read: (data) => data.record((record) => ({ maxAbs: record.vector() })),
  lower({ inputCol, outputCol }, { maxAbs }, columns) {
    const scales = maxAbs.map((max) => (max === 0 ? 1 : 1 / max));
    const scaled = ops.multiply(columns.vector(inputCol, scales.length), scales);
    return { [outputCol]: scaledLike(columns.nullableVector(inputCol), scaled, scales) };
  },
});

export const IDFModel = flinkStage({
  name: "IDFModel",
  params: oneColumn,
  read: (data) =>
    data.record((record) => {
      const idf = record.vector();
      return { idf, docFreq: record.array(() => record.int64()), numDocs: record.int64() };
    }),
  lower({ inputCol, outputCol }, { idf }, columns) {
    const weighted = ops.multiply(columns.vector(inputCol, idf.length), idf);
    return { [outputCol]: scaledLike(columns.nullableVector(inputCol), weighted, idf) };
  },
});
