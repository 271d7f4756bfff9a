/** TensorFlow ends a tensor's name with the number of its slot, which no column would have. */
export function columnName(value: string): string {
  return value.replace(/:0$/, "");
}
