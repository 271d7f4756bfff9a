/** Spark's column types, under the names that its schema JSON gives them. */
export type DataType =
  | { readonly kind: PlainKind }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "vector"; readonly size?: number }
  | { readonly kind: "array"; readonly element: DataType }
  /** A map, a struct or the like: no model reads it, and it is carried along as JSON text. */
  | { readonly kind: "other"; readonly name: string };

export type PlainKind = keyof typeof types;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** Spark's column metadata. `ml_attr` holds slot names and categories. */
  readonly metadata?: Readonly<Record<string, unknown>>;
}

export type Schema = readonly Field[];

export const types = {
  string: { kind: "string" },
  binary: { kind: "binary" },
  boolean: { kind: "boolean" },
  byte: { kind: "byte" },
  short: { kind: "short" },
  integer: { kind: "integer" },
  long: { kind: "long" },
  float: { kind: "float" },
  double: { kind: "double" },
  date: { kind: "date" },
  timestamp: { kind: "timestamp" },
} as const;

export function isIntegral({ kind }: DataType): boolean {
  return kind === "byte" || kind === "short" || kind === "integer" || kind === "long";
}

export function isNumeric(type: DataType): boolean {
  const { kind } = type;
  return isIntegral(type) || kind === "float" || kind === "double" || kind === "decimal";
}

/** The type as `parseType` reads it. */
export function describeType(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "vector":
      return type.size === undefined ? "vector" : `vector(${type.size})`;
    case "array":
      return `array<${describeType(type.element)}>`;
    case "other":
      return type.name;
    default:
      return type.kind;
  }
}
