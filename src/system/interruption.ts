const farewells = new Set<() => Promise<void>>();

/** Registers work elsewhere to cancel on Ctrl-C. The function returned takes it off again. */
export function whenInterrupted(cancel: () => Promise<void>): () => void {
  farewells.add(cancel);
  return () => void farewells.delete(cancel);
}

export function cancelRemoteWork(): Promise<void>[] {
  return [...farewells].map((cancel) => cancel());
}
