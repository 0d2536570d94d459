// A long list, of which only the lines in sight are in the page.

import { make } from "./dom";

/** In pixels, as the style sheet has it. */
const LINE = 46;
const SPARE_LINES = 10;

export class List<Entry> {
  entries: Entry[] = [];
  private readonly inside = make("div", { className: "lines" });
  /** By their positions. They stay while they are in sight, so that a click is not lost between press and release. */
  private lines = new Map<number, HTMLElement>();
  private isPressed = false;
  private isStale = false;

  constructor(
    private readonly box: HTMLElement,
    private readonly lineOf: (entry: Entry) => HTMLElement,
  ) {
    box.replaceChildren(this.inside);
    box.addEventListener("scroll", () => this.draw(), { passive: true });
    box.addEventListener("pointerdown", () => {
      this.isPressed = true;
    });
    for (const release of ["pointerup", "pointercancel"])
      window.addEventListener(release, () => {
        this.isPressed = false;
        // After the click.
        if (this.isStale) setTimeout(() => this.show());
      });
    new ResizeObserver(() => this.draw()).observe(box);
  }

  /** Makes all lines anew. */
  show(entries: Entry[] = this.entries): void {
    this.isStale = this.isPressed && entries === this.entries;
    if (this.isStale) return;
    [this.entries, this.lines] = [entries, new Map()];
    this.inside.style.height = `${entries.length * LINE}px`;
    this.inside.replaceChildren();
    this.draw();
  }

  reveal(entry: Entry): void {
    const [top, { scrollTop, clientHeight }] = [this.entries.indexOf(entry) * LINE, this.box];
    if (top >= 0) this.box.scrollTop = Math.min(top, Math.max(scrollTop, top + LINE - clientHeight));
  }

  private draw(): void {
    const first = Math.max(0, Math.floor(this.box.scrollTop / LINE) - SPARE_LINES);
    const entries = this.entries.slice(first, first + Math.ceil(this.box.clientHeight / LINE) + 2 * SPARE_LINES);
    const lines = new Map(entries.map((entry, at) => [first + at, this.lines.get(first + at) ?? this.lineOf(entry)]));
    for (const [position, line] of this.lines) if (!lines.has(position)) line.remove();
    let next = this.inside.firstElementChild;
    for (const [position, line] of lines) {
      line.style.top = `${position * LINE}px`;
      if (line === next) next = line.nextElementSibling;
      else this.inside.insertBefore(line, next);
    }
    this.lines = lines;
  }
}
