// The building and, over it, the bodies of a result or a finding.

import { Box3, Vector3, Vector4 } from "three";
import { Catalog, type Element, isDrawn, isRoom, NONE } from "./catalog";
import { byId, counted } from "./dom";
import { boundsOf, type Item, Layer, type Space } from "./layer";
import { type Rgba, stream } from "./server";
import { remember, state } from "./state";
import { heightsOfStoreys } from "./storeys";
import { View } from "./view";

const CHOSEN: Rgba = [255, 214, 40, 255];
const FADED: Rgba = [190, 198, 210, 9];
const HIDDEN: Rgba = [0, 0, 0, 0];

/** What a body that is lit stands for. */
export interface Meaning {
  element?: Element;
  /** It is hidden when all of these are. */
  sources?: Element[];
  /** Of a body that has no sources. */
  storey?: string | null;
  onPick?: () => void;
}

export type Overlay = Layer<Meaning>;

export class Building {
  onPick: (element: Element | undefined) => void = () => {};
  onSwitch = () => {};
  /** Is called when a section hides what the user has gone to. */
  onCovered = () => {};
  /** Is told how many bodies of the result are hidden or cut off. */
  onHidden: (count: number) => void = () => {};
  /** What a result has below the floor of a plan belongs to another storey. */
  floorOfPlan = Number.NEGATIVE_INFINITY;
  readonly catalog = new Catalog();
  readonly space: Space = { section: { value: new Vector4(0, 0, 0, 1) }, owners: { value: null } };
  readonly view = new View(byId("view"), this.space);
  /** The heights of storeys by their names, the lowest first. */
  storeys: [string, number][] = [];
  private readonly elements = new Layer<{ element: Element; usual: Rgba }>(this.space, 1, () => this.arrived());
  /** Of the faces that a section cuts. */
  readonly caps = this.overlay();
  readonly result = this.overlay();
  readonly finding = this.overlay();
  readonly ruler = this.overlay();
  /** The elements of the finding that is shown, each with its color. */
  involved = new Map<Element, Rgba>();
  /** The elements that the rows of a result without bodies stand for. */
  readonly named = new Map<Element, Rgba>();
  private lit = this.result;
  private chosen: Item<unknown>[] = [];
  /** What the user has gone to is drawn though it is hidden, until the next switch. */
  private showsChosen = false;
  /** The bodies of the result, or the elements that it names. */
  private answers: { bounds: Box3; isHidden: boolean }[] = [];
  private isLoading = false;

  constructor() {
    this.view.layers = [this.elements, this.caps, this.result, this.finding, this.ruler];
    this.catalog.onChange = () => {
      this.showsChosen = false;
      this.paint();
      this.onSwitch();
    };
    const ownColors = byId<HTMLInputElement>("own-colors");
    ownColors.checked = !state.usualColors;
    ownColors.onchange = () => {
      remember({ usualColors: !ownColors.checked || undefined });
      this.paint();
    };
    let pressed = new Vector3();
    byId("view").addEventListener("pointerdown", (event) => {
      pressed = new Vector3(event.x, event.y);
    });
    byId("view").onclick = (event) => {
      if (pressed.distanceTo(new Vector3(event.x, event.y)) < 4) this.pick(event);
    };
  }

  private overlay(): Overlay {
    return new Layer<Meaning>(this.space, 0, () => this.paint());
  }

  async load(heights: [string, number][]): Promise<void> {
    this.elements.empty();
    this.catalog.clear();
    this.isLoading = this.view.isHurried = true;
    await stream(
      "elements",
      undefined,
      ({ cells: [id, model, storey, kind, name, longName, globalId], shapes: [shape], color, usual }) => {
        if (!shape || !usual) return;
        const element = {
          id: id ?? "",
          model: model ?? NONE,
          storey: storey ?? NONE,
          class: kind ?? NONE,
          name: name ?? "",
          longName: longName ?? "",
          globalId: globalId ?? "",
        };
        this.catalog.add(element, shape);
        // Files give rooms solid colors, and glass none that can be seen.
        const own: Rgba = color && !isRoom(element) ? [color[0], color[1], color[2], Math.max(color[3], 40)] : usual;
        this.elements.append(shape, own, { element, usual });
      },
    );
    this.elements.flush();
    this.isLoading = this.view.isHurried = false;
    const ground = this.space.origin?.z ?? 0;
    const spans = this.elements.items.map(({ data, bounds }) => ({
      element: data.element,
      foot: bounds.min.z + ground,
      top: bounds.max.z + ground,
    }));
    this.storeys = heightsOfStoreys(spans, heights);
    this.catalog.restore();
  }

  private arrived(): void {
    if (!this.isLoading) return;
    byId("progress").textContent = `Loading: ${counted(this.elements.items.length, "element")} so far`;
    if (!this.view.isSteered) this.view.flyTo(this.bounds(), true);
    this.view.resume();
    this.paint();
  }

  /** Of what is drawn, or else of all. */
  bounds(): Box3 {
    const drawn = this.elements.items.filter((item) => isDrawn(item.data.element));
    return boundsOf(drawn.length ? drawn : this.elements.items);
  }

  /** Each panel has its own bodies, which wait while the other is shown. */
  light(overlay: Overlay): void {
    [this.lit, this.chosen] = [overlay, []];
    this.paint();
  }

  paint(): void {
    const involved = this.lit === this.finding ? this.involved : new Map<Element, Rgba>();
    const named = this.lit === this.result ? this.named : new Map<Element, Rgba>();
    const [isFaded, chosen] = [this.lit.items.length + involved.size + named.size > 0, new Set(this.chosen)];
    const capColors = new Map<Element | undefined, Rgba>();
    const isShownAnyway = (item: Item<unknown>) => this.showsChosen && chosen.has(item);
    this.answers = [];
    this.elements.paint((item) => {
      const { element, usual } = item.data;
      const own = chosen.has(item) ? CHOSEN : (involved.get(element) ?? named.get(element));
      const isSwitchedOff = element.wish === "hidden" || !(own || isDrawn(element));
      const isHidden = isSwitchedOff && !involved.has(element) && !isShownAnyway(item);
      if (named.has(element)) this.answers.push({ bounds: item.bounds, isHidden });
      const color = isHidden ? HIDDEN : (own ?? (isFaded ? FADED : state.usualColors ? usual : item.color));
      if (color[3] === 255) capColors.set(element, [0.45 * color[0], 0.45 * color[1], 0.45 * color[2], 255]);
      return color;
    });
    this.caps.paint((item) => capColors.get(item.data.element) ?? HIDDEN);
    const storeys = new Set(this.catalog.elements.filter((own) => own.wish !== "hidden").map((own) => own.storey));
    const isFilteredOut = ({ data, bounds }: Item<Meaning>) => {
      if (bounds.max.z + (this.space.origin?.z ?? 0) < this.floorOfPlan - 0.01) return true;
      if (data.sources?.length) return data.sources.every((element) => element.wish === "hidden");
      const height = bounds.min.z + (this.space.origin?.z ?? 0) + 0.3;
      const named = this.storeys.find(([name]) => name === data.storey);
      const storey = named ?? this.storeys.filter(([, floor]) => floor <= height).at(-1);
      return storey !== undefined && !storeys.has(storey[0]);
    };
    const litColor = (item: Item<Meaning>) => (chosen.has(item) ? CHOSEN : item.color);
    this.result.paint((item) => {
      const isHidden = isFilteredOut(item) && !isShownAnyway(item);
      this.answers.push({ bounds: item.bounds, isHidden });
      return isHidden ? HIDDEN : litColor(item);
    });
    this.finding.paint(litColor);
    for (const overlay of [this.result, this.finding]) overlay.visible = overlay === this.lit;
    this.countHidden();
    this.ruler.paint((item) => item.color);
    boundsOf([...this.elements.items, ...this.lit.items]).getBoundingSphere(this.view.extent);
    this.view.redraw();
  }

  /** What is lit goes before what has faded, even from behind it. */
  private pick(event: MouseEvent): void {
    const lit = this.view.pick(this.lit, event);
    const item = lit
      ? undefined
      : (this.view.pick(this.elements, event, FADED[3] + 1) ?? this.view.pick(this.elements, event));
    lit?.data.onPick?.();
    this.chosen = [lit ?? item].filter((own) => own !== undefined);
    this.paint();
    this.onPick((lit ?? item)?.data.element);
  }

  countHidden(): void {
    this.onHidden(this.answers.filter(({ bounds, isHidden }) => isHidden || this.isCutOff(bounds)).length);
  }

  /** Whether the section leaves nothing of it. Its plane is square to an axis. */
  private isCutOff({ min, max }: Box3): boolean {
    const { x, y, z, w } = this.space.section.value;
    return [min, max].every((corner) => corner.x * x + corner.y * y + corner.z * z > w);
  }

  uncover(items: Item<unknown>[]): void {
    if (items.some(({ bounds }) => this.isCutOff(bounds))) this.onCovered();
  }

  /** `margin` is the least room around them, in the model's unit. */
  flyTo(items: Item<unknown>[], margin = 0): void {
    const bounds = boundsOf(items);
    this.view.isSteered ||= items.length > 0;
    this.view.flyTo(
      bounds.isEmpty() ? new Box3() : bounds.expandByScalar(margin + bounds.getSize(new Vector3()).length() / 20),
    );
  }

  choose(items: Item<unknown>[], flies = true): void {
    [this.chosen, this.showsChosen] = [items, true];
    if (flies) this.uncover(items);
    this.paint();
    if (flies) this.flyTo(items, 0.3);
  }

  itemsOf(...elements: (Element | undefined)[]): Item<unknown>[] {
    const wanted = new Set(elements);
    return this.elements.items.filter((item) => wanted.has(item.data.element));
  }
}
