// Requests to `pgbody serve`, and the frames that it answers with.

export type Rgba = [number, number, number, number];

export interface Shape {
  center: [number, number, number];
  positions: Float32Array;
  /** Of faces, lines and points. */
  indices: (Uint16Array | Uint32Array)[];
}

export interface Row {
  cells: (string | null)[];
  shapes: Shape[];
  color: Rgba | null;
}

export interface Ending {
  seconds?: number;
  /** The limit that the result reached. */
  cap?: string | null;
}

interface Header extends Ending {
  columns?: string[];
  cells?: Row["cells"];
  shapes?: { center: Shape["center"]; vertices: number; indices: number[] }[];
  color?: Rgba | null;
  done?: boolean;
  error?: string;
  position?: number | null;
  is_lost?: boolean;
}

export class Failure extends Error {
  constructor(
    message: string,
    /** The letter of the statement that it is about, counted from 1. */
    readonly position: number | null = null,
    readonly isLost = false,
  ) {
    super(message);
    if (isLost) window.dispatchEvent(new Event("connectionlost"));
  }
}

const failureOf = (header: Header): Failure => new Failure(header.error ?? "", header.position, header.is_lost);
const noAnswer = (): never => {
  throw new Failure("pgbody serve does not answer", null, true);
};

export async function request(path: string, content?: object): Promise<Response> {
  const response = await fetch(path, content && { method: "POST", body: JSON.stringify(content) }).catch(noAnswer);
  if (response.status === 400) throw failureOf(await response.json());
  if (!response.ok) throw new Failure(await response.text());
  return response;
}

export async function ask<Answer>(path: string, content?: object): Promise<Answer> {
  return (await request(path, content)).json();
}

function shapesOf(header: Header, arrays: ArrayBuffer): Shape[] {
  let at = 0;
  return (header.shapes ?? []).map(({ center, vertices, indices: counts }) => {
    const positions = new Float32Array(arrays, at, 3 * vertices);
    at += positions.byteLength;
    const indices = counts.map((count) => {
      const numbers = vertices > 0xffff ? new Uint32Array(arrays, at, count) : new Uint16Array(arrays, at, count);
      at += numbers.byteLength;
      return numbers;
    });
    at = Math.ceil(at / 4) * 4;
    return { center, positions, indices };
  });
}

/** Hands over each row as it arrives. */
export async function stream(
  path: string,
  content: object | undefined,
  onRow: (row: Row) => void,
  onColumns?: (names: string[]) => void,
): Promise<Ending> {
  const reader = ((await request(path, content)).body ?? noAnswer()).getReader();
  let chunk: Uint8Array = new Uint8Array();
  const take = async (length: number): Promise<ArrayBuffer> => {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (chunk.length === 0) chunk = (await reader.read().catch(noAnswer)).value ?? noAnswer();
      const piece = chunk.subarray(0, length - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      chunk = chunk.subarray(piece.length);
    }
    return bytes.buffer;
  };
  const decoder = new TextDecoder();
  for (;;) {
    const [headerLength = 0, arraysLength = 0] = new Uint32Array(await take(8));
    const header: Header = JSON.parse(decoder.decode(await take(headerLength)));
    const shapes = shapesOf(header, await take(arraysLength));
    if (header.error !== undefined) throw failureOf(header);
    if (header.done) return header;
    if (header.columns) onColumns?.(header.columns);
    if (header.cells) onRow({ cells: header.cells, shapes, color: header.color ?? null });
  }
}
