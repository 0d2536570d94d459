// The distance between two elements that are clicked.

import type { Building } from "./building";
import type { Element } from "./catalog";
import { byId } from "./dom";
import { type Project, type Rgba, stream } from "./server";

const RED: Rgba = [225, 30, 40, 255];

export class Ruler {
  isOn = false;
  private first?: Element;
  private asking?: AbortController;

  constructor(
    private readonly building: Building,
    private readonly project: Project,
  ) {
    byId("measure").onclick = () => this.switch(!this.isOn);
  }

  switch(isOn: boolean): void {
    [this.isOn, this.first, byId("measure").ariaPressed] = [isOn, undefined, String(isOn)];
    this.say("Click the first element");
  }

  private say(text: string): void {
    this.asking?.abort();
    Object.assign(byId("distance"), { hidden: !this.isOn, textContent: text });
    this.building.ruler.empty();
    this.building.paint();
  }

  async take(element: Element): Promise<void> {
    const { first, building } = this;
    this.first = first ? undefined : element;
    this.say(first ? "Measuring…" : "Click the second element");
    if (!first) return;
    const [a, b] = [first, element].map(
      ({ id }) => `(SELECT shape FROM ${this.project.table} WHERE id = ${BigInt(id)} LIMIT 1)`,
    );
    const sql = `SELECT line_length(line), line FROM shortest_line(${a}, ${b}) line`;
    this.asking = new AbortController();
    await stream(
      "query",
      { sql },
      ({ cells: [length], shapes: [line] }) => {
        if (!line) return;
        byId("distance").textContent =
          `${Number(length).toFixed(3)} m from ${first.name || first.class} to ${element.name || element.class}`;
        // Its ends show through all, as points do.
        const ends = Uint16Array.from({ length: line.positions.length / 3 }, (_, at) => at);
        building.ruler.append({ ...line, indices: [new Uint16Array(), line.indices[1] ?? ends, ends] }, RED, {});
        building.ruler.flush();
        building.choose(building.itemsOf(first, element), false);
      },
      { signal: this.asking.signal },
    );
  }
}
