// The building and, over it, the bodies of a result.

import { Box3, Vector3, Vector4 } from "three";
import { byId, counted, make } from "./dom";
import { boundsOf, type Item, Layer, type Space } from "./layer";
import { type Rgba, type Row, stream } from "./server";
import { View } from "./view";

const CHOSEN: Rgba = [255, 214, 40, 255];
const FADED: Rgba = [190, 198, 210, 9];
const HIDDEN: Rgba = [0, 0, 0, 0];
/** For the first body of a row, the second, and so on. */
const RESULT_COLORS: Rgba[] = [
  [240, 150, 40, 255],
  [80, 140, 215, 255],
  [225, 40, 50, 255],
];

interface Element {
  id: string;
  /** The switches of its model and its storey. */
  switches: HTMLInputElement[];
}

interface Answer {
  id: string | null;
  onPick?: () => void;
}

export class Building {
  onPick: (id: string | null) => void = () => {};
  private readonly view = new View(byId("view"));
  private readonly space: Space = { section: { value: new Vector4(0, 0, 0, 1) } };
  private readonly elements = new Layer<Element>(this.space, 2, () => this.arrived());
  private readonly answers = new Layer<Answer>(this.space, 1, () => this.paint());
  private readonly switches = new Map<string, HTMLInputElement>();
  private chosen: Item<unknown>[] = [];

  constructor() {
    this.view.scene.add(this.elements, this.answers);
    byId("fit").onclick = () => this.view.flyTo(boundsOf(this.elements.items.filter(isShown)));
    byId("section").oninput = byId("section-axis").oninput = () => this.cut();
    let pressed = new Vector3();
    byId("view").addEventListener("pointerdown", (event) => {
      pressed = new Vector3(event.x, event.y);
    });
    byId("view").onclick = (event) => {
      if (pressed.distanceTo(new Vector3(event.x, event.y)) < 4) this.pick(event);
    };
  }

  /** Returns the number of elements. */
  async load(): Promise<number> {
    this.elements.empty();
    await stream("elements", undefined, ({ cells: [id, model, storey], shapes: [shape], color }) => {
      const switches = [this.switchOf("models", model), this.switchOf("storeys", storey)];
      if (shape && color) this.elements.append(shape, color, { id: id ?? "", switches });
    });
    this.elements.flush();
    byId("progress").textContent = counted(this.elements.items.length, "element");
    return this.elements.items.length;
  }

  private switchOf(list: string, name?: string | null): HTMLInputElement {
    let box = this.switches.get(`${list} ${name}`);
    if (!box) {
      box = Object.assign(make("input"), { type: "checkbox", checked: true, onchange: () => this.paint() });
      this.switches.set(`${list} ${name}`, box);
      const labels = [...byId(list).children, make("label", {}, box, " ", name ?? "(none)")];
      byId(list).append(...labels.sort((a, b) => a.textContent.localeCompare(b.textContent, "en", { numeric: true })));
    }
    return box;
  }

  private arrived(): void {
    byId("progress").textContent = `Loading: ${counted(this.elements.items.length, "element")} so far`;
    if (!this.view.isSteered) this.view.flyTo(boundsOf(this.elements.items), true);
    this.paint();
  }

  private paint(): void {
    const [isFaded, chosen] = [this.answers.items.length > 0, new Set(this.chosen)];
    this.elements.paint((item) => {
      if (!isShown(item)) return HIDDEN;
      if (chosen.has(item)) return CHOSEN;
      return isFaded ? FADED : item.color;
    });
    this.answers.paint((item) => (chosen.has(item) ? CHOSEN : item.color));
    boundsOf([...this.elements.items, ...this.answers.items]).getBoundingSphere(this.view.extent);
    this.view.redraw();
  }

  private cut(): void {
    const [axis, slider] = [byId<HTMLSelectElement>("section-axis").value, byId<HTMLInputElement>("section")];
    slider.hidden = axis === "";
    // The near side goes, as it is seen at first: from the south-east and above.
    const normal = axis === "" ? new Vector3() : new Vector3().setComponent(Number(axis), axis === "1" ? -1 : 1);
    const { min, max } = boundsOf(this.elements.items);
    this.space.section.value.set(
      normal.x,
      normal.y,
      normal.z,
      axis === "" ? 1 : min.lerp(max, slider.valueAsNumber).dot(normal),
    );
    this.view.redraw();
  }

  private pick(event: MouseEvent): void {
    const answer = this.view.pick(this.answers, event);
    const element = answer?.data.id ? undefined : this.view.pick(this.elements, event);
    answer?.data.onPick?.();
    this.chosen = [answer ?? element].filter((item) => item !== undefined);
    this.paint();
    this.onPick(answer?.data.id ?? element?.data.id ?? null);
  }

  clearAnswer(): void {
    this.answers.empty();
    this.chosen = [];
    this.paint();
  }

  addAnswer({ shapes, color }: Row, answer: Answer, colors = RESULT_COLORS): Item<unknown>[] {
    return shapes.map((shape, at) =>
      this.answers.append(shape, (at === 0 && color) || colors[at % colors.length] || CHOSEN, answer),
    );
  }

  showAnswer(): void {
    this.answers.flush();
  }

  /** `margin` is the least room around them, in the model's unit. */
  flyTo(items: Item<unknown>[] = this.answers.items, margin = 0): void {
    const bounds = boundsOf(items);
    this.view.isSteered ||= items.length > 0;
    this.view.flyTo(
      bounds.isEmpty() ? new Box3() : bounds.expandByScalar(margin + bounds.getSize(new Vector3()).length() / 20),
    );
  }

  choose(items: Item<unknown>[]): void {
    this.chosen = items;
    this.paint();
    this.flyTo(items, 0.3);
  }

  chooseElement(id: string): void {
    this.choose(this.elements.items.filter((item) => item.data.id === id));
  }
}

function isShown(item: Item<Element>): boolean {
  return item.data.switches.every((box) => box.checked);
}
