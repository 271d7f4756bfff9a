import type { Counts } from "@pipeport/runtime";

const REDRAW_MILLIS = 200;
const ERASE_LINE = "\r\x1b[K";

/** One line on a terminal that says how far scoring has come. Elsewhere it shows nothing. */
export class Progress {
  readonly #started = performance.now();
  #drawn = performance.now();
  #isShown = false;

  constructor(private readonly isWanted: boolean) {}

  show({ rows }: Counts, share: number | undefined): void {
    const now = performance.now();
    if (!this.isWanted || !process.stderr.isTTY || now - this.#drawn < REDRAW_MILLIS) return;
    const count = (value: number): string => Math.round(value).toLocaleString("en-US");
    const percent = share === undefined ? "" : `${Math.floor(share * 100)}%  `;
    const rate = (rows * 1000) / (now - this.#started);
    process.stderr.write(`${ERASE_LINE}${percent}${count(rows)} rows  ${count(rate)} rows/s`);
    [this.#drawn, this.#isShown] = [now, true];
  }

  /** Makes room for a message. */
  erase(): void {
    if (this.#isShown) process.stderr.write(ERASE_LINE);
    this.#isShown = false;
  }
}
