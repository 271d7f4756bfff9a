import { readFileSync } from "node:fs";
import { InputError, messageOf, PipeportError } from "@pipeport/errors";
import { decodeText } from "./decode.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than is allowed here",
  EPIPE: "its reader has gone",
  Z_BUF_ERROR: "its gzip stream is cut off",
  Z_DATA_ERROR: "its gzip stream is damaged",
  EROFS: "the file system is read-only",
};

/** A file system's error in plain words. */
export function fileError(action: "read" | "write", path: string, error: unknown): PipeportError {
  if (error instanceof PipeportError) return error;
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return new InputError(`Cannot ${action} ${path}: ${CAUSES[code] ?? messageOf(error)}.`);
}

export function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}
