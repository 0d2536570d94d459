// Requests to `pgbody serve`, and the frames that it answers with.

export type Rgba = [number, number, number, number];

export interface Project {
  database: string;
  table: string | null;
  findings: string | null;
  is_outdated: boolean;
  /** The name of each, with each height that a model states for it. */
  storeys: [string, number][];
}

export interface Columns {
  names: string[];
  /** Which hold bodies, and which the ids of elements. */
  kinds: ("body" | "element" | null)[];
}

export interface Shape {
  /** The number of its column. */
  column?: number;
  center: [number, number, number];
  positions: Float32Array;
  /** Of faces, lines and points. */
  indices: (Uint16Array | Uint32Array)[];
}

export interface Row {
  cells: (string | null)[];
  shapes: Shape[];
  color: Rgba | null;
  /** The color of its class. */
  usual?: Rgba;
}

export interface Ending {
  seconds?: number;
  /** The limit that the result reached. */
  cap?: string | null;
  file?: ArrayBuffer;
  /** What the file lacks. */
  notes?: string[];
}

interface Header extends Ending {
  columns?: string[];
  kinds?: Columns["kinds"];
  usual?: Rgba;
  cells?: Row["cells"];
  shapes?: { column?: number; center: Shape["center"]; vertices: number; indices: number[] }[];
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
    /** What no longer answers. */
    readonly lost?: "program" | "database",
  ) {
    super(message);
    if (lost) window.dispatchEvent(new CustomEvent("connectionlost", { detail: lost }));
  }
}

const failureOf = (header: Header): Failure =>
  new Failure(header.error ?? "", header.position, header.is_lost ? "database" : undefined);
const noAnswer = (error?: Error): never => {
  if (error?.name === "AbortError" || error?.name === "TimeoutError") throw error;
  throw new Failure("pgbody serve does not answer", null, "program");
};

/** To cancel a request by. */
export const newToken = (): string => crypto.getRandomValues(new Uint32Array(3)).join("x");

async function request(path: string, content?: object, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(path, {
    signal,
    ...(content && { method: "POST", body: JSON.stringify(content) }),
  }).catch(noAnswer);
  if (response.status === 400) throw failureOf(await response.json());
  if (!response.ok) throw new Failure(await response.text());
  return response;
}

export async function ask<Answer>(path: string, content?: object): Promise<Answer> {
  return (await request(path, content)).json();
}

/** Returns what the file lacks. */
export async function download(path: string, content: object, name: string): Promise<string[]> {
  const [link, response] = [document.createElement("a"), request(path, content)];
  // A file that takes long, or has notes, comes as the last of frames.
  const isFramed = (await response).headers.get("content-type")?.endsWith("frames");
  const ending = isFramed ? await readFrames(response, () => {}, {}) : undefined;
  const file = ending ? new Blob([ending.file ?? ""]) : await (await response).blob();
  [link.href, link.download] = [URL.createObjectURL(file), name];
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return ending?.notes ?? [];
}

function shapesOf(header: Header, arrays: ArrayBuffer): Shape[] {
  let at = 0;
  return (header.shapes ?? []).map(({ column, center, vertices, indices: counts }) => {
    const positions = new Float32Array(arrays, at, 3 * vertices);
    at += positions.byteLength;
    const indices = counts.map((count) => {
      const numbers = vertices > 0xffff ? new Uint32Array(arrays, at, count) : new Uint16Array(arrays, at, count);
      at += numbers.byteLength;
      return numbers;
    });
    at = Math.ceil(at / 4) * 4;
    return { column, center, positions, indices };
  });
}

interface Options {
  onColumns?: (columns: Columns) => void;
  /** Ends it without an error, and the server ends its query. */
  signal?: AbortSignal;
}

/** Hands over each row as it arrives. */
export function stream(
  path: string,
  content: object | undefined,
  onRow: (row: Row) => void,
  options: Options = {},
): Promise<Ending> {
  return readFrames(request(path, content, options.signal), onRow, options).catch((error) => {
    if (options.signal?.aborted) return {};
    throw error;
  });
}

async function readFrames(
  response: Promise<Response>,
  onRow: (row: Row) => void,
  { onColumns }: Options,
): Promise<Ending> {
  const reader = ((await response).body ?? noAnswer()).getReader();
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
    const arrays = await take(arraysLength);
    if (header.error !== undefined) throw failureOf(header);
    if (header.done) return { ...header, file: arrays };
    if (header.columns) onColumns?.({ names: header.columns, kinds: header.kinds ?? [] });
    if (header.cells)
      onRow({
        cells: header.cells,
        shapes: shapesOf(header, arrays),
        color: header.color ?? null,
        usual: header.usual,
      });
  }
}
