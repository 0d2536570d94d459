// Many bodies, merged into few batches.

import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  Group,
  type IUniform,
  LineSegments,
  Mesh,
  Points,
  type ShaderMaterial,
  type Texture,
  Vector3,
  type Vector4,
} from "three";
import { material, type Pass, TEXTURE_WIDTH } from "./material";
import type { Rgba, Shape } from "./server";

const FIRST_BATCH_VERTICES = 4_000;
const BATCH_VERTICES = 80_000;
/** The layers of the camera that these are drawn in. */
export const PICKING = 1;
export const EDGES = 2;

/** Single precision is enough near this point, which the first body sets. */
export interface Space {
  origin?: Vector3;
  section: IUniform<Vector4>;
  /** For each pixel, the number of the element that is seen there. */
  owners: IUniform<Texture | null>;
}

export interface Item<Data> {
  data: Data;
  color: Rgba;
  bounds: Box3;
}

export class Layer<Data> extends Group {
  items: Item<Data>[] = [];
  /** What is fainter is not picked. */
  readonly leastOpacity = { value: 0 };
  private waiting: { shape: Shape; number: number; shift: Vector3 }[] = [];
  private waitingVertices = 0;
  private readonly colors: IUniform<DataTexture> = { value: new DataTexture() };
  private readonly materials: Record<Pass, ShaderMaterial>;

  constructor(
    private readonly space: Space,
    /** 1 for the building, and 0 for what is drawn over it. */
    rank: number,
    private readonly onBatch: () => void,
  ) {
    super();
    const of = (pass: Pass) =>
      material(
        pass,
        { colors: this.colors, section: space.section, owners: space.owners, leastOpacity: this.leastOpacity },
        rank,
      );
    this.materials = {
      OPAQUE: of("OPAQUE"),
      GLASS: of("GLASS"),
      EDGES: of("EDGES"),
      DOTS: of("DOTS"),
      PICK: of("PICK"),
    };
  }

  append(shape: Shape, color: Rgba, data: Data): Item<Data> {
    this.space.origin ??= new Vector3(...shape.center);
    const shift = new Vector3(...shape.center).sub(this.space.origin);
    const item = { data, color, bounds: new Box3().setFromArray(shape.positions).translate(shift) };
    this.waiting.push({ shape, number: this.items.push(item) - 1, shift });
    this.waitingVertices += shape.positions.length / 3;
    if (this.waitingVertices > (this.children.length ? BATCH_VERTICES : FIRST_BATCH_VERTICES)) this.flush();
    return item;
  }

  flush(): void {
    const position = new BufferAttribute(new Float32Array(3 * this.waitingVertices), 3);
    const item = new BufferAttribute(new Float32Array(this.waitingVertices), 1);
    const indices: number[][] = [[], [], []];
    let first = 0;
    for (const { shape, number, shift } of this.waiting) {
      // A body without faces is never seen at a pixel, and says so by its sign.
      const signed = shape.indices[0]?.length ? number : -1 - number;
      const [count, steps] = [shape.positions.length / 3, shift.toArray()];
      position.array.set(
        shape.positions.map((value, at) => value + (steps[at % 3] ?? 0)),
        3 * first,
      );
      item.array.fill(signed, first, first + count);
      for (const [kind, numbers] of shape.indices.entries())
        for (const index of numbers) indices[kind]?.push(first + index);
      first += count;
    }
    const [faces, lines, points] = indices.map((numbers) =>
      numbers.length
        ? new BufferGeometry().setAttribute("position", position).setAttribute("item", item).setIndex(numbers)
        : null,
    );
    const { OPAQUE, GLASS, DOTS, PICK } = this.materials;
    if (faces) {
      const forPicking = new Mesh(faces, PICK);
      forPicking.layers.set(PICKING);
      this.add(new Mesh(faces, OPAQUE), new Mesh(faces, GLASS), forPicking);
    }
    if (lines) {
      const edges = new LineSegments(lines, this.materials.EDGES);
      edges.layers.set(EDGES);
      this.add(edges);
    }
    if (points) this.add(new Points(points, DOTS));
    [this.waiting, this.waitingVertices] = [[], 0];
    this.onBatch();
  }

  /** An opacity of 0 hides. */
  paint(colorOf: (item: Item<Data>) => Rgba): void {
    const height = Math.ceil((this.items.length + 1) / TEXTURE_WIDTH);
    const bytes = new Uint8Array(4 * TEXTURE_WIDTH * height);
    for (const [number, item] of this.items.entries()) bytes.set(colorOf(item), 4 * number);
    this.colors.value.dispose();
    this.colors.value = new DataTexture(bytes, TEXTURE_WIDTH, height);
    this.colors.value.needsUpdate = true;
  }

  empty(): void {
    for (const child of this.children) (child as Mesh).geometry.dispose();
    this.clear();
    [this.items, this.waiting, this.waitingVertices] = [[], [], 0];
  }
}

export function boundsOf(items: Item<unknown>[]): Box3 {
  return items.reduce((all, item) => all.union(item.bounds), new Box3());
}
