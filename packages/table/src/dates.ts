const DAY_IN_MS = 86_400_000;
const DATE = /^(\d{4})-(\d{1,2})-(\d{1,2})$/;
const TIMESTAMP = /^(\S{8,10})(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(Z|[+-]\d\d:?\d\d)?)?$/;

/** Days since 1970-01-01 of an ISO date, or undefined where there is no such date. */
export function parseDate(text: string): number | undefined {
  const [year, month, day] = DATE.exec(text)?.slice(1).map(Number) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / DAY_IN_MS : undefined;
}

/** Seconds since 1970 of an ISO timestamp, which is in UTC unless it says otherwise. */
export function parseTimestamp(text: string): number | undefined {
  const [, date = "", hours = 0, minutes = 0, seconds = 0, zone = "Z"] = TIMESTAMP.exec(text) ?? [];
  const days = parseDate(date);
  if (days === undefined || +hours > 23 || +minutes > 59 || +seconds >= 60) return undefined;
  const offset = zone === "Z" ? 0 : +zone.slice(0, 3) * 60 + +(zone[0] + zone.slice(-2));
  return ((days * 24 + +hours) * 60 + +minutes - offset) * 60 + +seconds;
}

export function formatDate(days: number): string {
  return new Date(days * DAY_IN_MS).toISOString().split("T")[0];
}

export function formatTimestamp(seconds: number): string {
  const micros = Math.round((seconds - Math.floor(seconds)) * 1e6);
  const whole = new Date((Math.floor(seconds) + Math.floor(micros / 1e6)) * 1000);
  const fraction = micros % 1e6 === 0 ? "" : `.${String(micros).padStart(6, "0")}`;
  return whole.toISOString().slice(0, -5) + fraction;
}
