/**
 * A kernel is a few hot loops and the arrays that they work on. `name.as.ts` has the loops in
 * AssemblyScript, and `name.ts` has their plain twin: the oracle for tests, and the fallback where
 * WebAssembly is forbidden or has no SIMD. The two give the same numbers to the last bit.
 */

interface ArrayType<Numbers = unknown> {
  new (buffer: ArrayBuffer, offset: number, length: number): Numbers;
  BYTES_PER_ELEMENT: number;
}

interface ArrayTypes {
  u8: Uint8Array;
  i8: Int8Array;
  u16: Uint16Array;
  u32: Uint32Array;
  i32: Int32Array;
  f32: Float32Array;
  f64: Float64Array;
}

const CONSTRUCTORS: { [Name in keyof ArrayTypes]: ArrayType<ArrayTypes[Name]> } = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** What the AssemblyScript declares, by name: a constant, or an array's type and length. */
export type Layout = Record<string, number | readonly [type: keyof ArrayTypes, length: number]>;

/** The constants as they are, and the arrays filled with zeros. */
export type State<Given extends Layout> = {
  [Name in keyof Given]: Given[Name] extends readonly [infer Type extends keyof ArrayTypes, number]
    ? ArrayTypes[Type]
    : number;
};

// Node's type definitions lack the standard global.
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { module: string }[] };
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: object };
};

const PAGE_BYTES = 65_536;
/** Arrays start on a cache line, and a vector may be read or written this far past either end. */
const MARGIN = 128;

const modules = new Map<string, object | undefined>();

/** Allocates a kernel's arrays, and returns them with its routines. */
export function startKernel<const Given extends Layout, Routines extends object>(
  binary: string,
  layout: Given,
  twin: (state: State<Given>) => Routines,
): State<Given> & Routines {
  let size = MARGIN;
  const values = mapValues(layout, (entry) => {
    if (typeof entry === 'number') return entry;
    const offset = size;
    size += MARGIN * (1 + Math.ceil((entry[1] * bytesEach(entry[0])) / MARGIN));
    return offset;
  });
  const compiled = instantiate(binary, size, values);
  const state = mapValues(layout, (entry, name) => {
    if (typeof entry === 'number') return entry;
    const [type, length] = entry;
    return compiled
      ? new CONSTRUCTORS[type](compiled.buffer, values[name], length)
      : new CONSTRUCTORS[type](new ArrayBuffer(length * bytesEach(type)), 0, length);
  }) as State<Given>;
  return { ...state, ...((compiled?.routines as Routines | undefined) ?? twin(state)) };
}

/** `values` are the constants, and the addresses of the arrays. */
function instantiate(
  binary: string,
  bytes: number,
  values: Record<string, number>,
): { buffer: ArrayBuffer; routines: object } | undefined {
  const module = moduleOf(binary);
  if (!module) return undefined;
  let memory;
  try {
    memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  } catch {
    // It holds 4 GB at most, and needs more address space than some processes are allowed.
    return undefined;
  }
  // JavaScript's own logarithm, so that a kernel and its twin round alike.
  const given = { ...values, memory, log: Math.log };
  const imports = WebAssembly.Module.imports(module).map((each) => [each.module, given] as const);
  const { exports } = new WebAssembly.Instance(module, Object.fromEntries(imports));
  return { buffer: memory.buffer, routines: exports };
}

function moduleOf(binary: string): object | undefined {
  if (!modules.has(binary)) {
    try {
      const text = atob(binary);
      const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
      modules.set(binary, new WebAssembly.Module(bytes));
    } catch {
      modules.set(binary, undefined);
    }
  }
  return modules.get(binary);
}

function bytesEach(type: keyof ArrayTypes): number {
  return CONSTRUCTORS[type].BYTES_PER_ELEMENT;
}

function mapValues<From, To>(
  object: Record<string, From>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => [name, change(value, name)]),
  );
}
