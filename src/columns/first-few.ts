const SHOWN = 20;

/** Passes on the first few warnings of a kind and, on `finish`, how many more there were. */
export function firstFew(onWarning: ((message: string) => void) | undefined, kind: string) {
  let count = 0;
  const warn = (message: () => string): void => {
    if (++count <= SHOWN) onWarning?.(message());
  };
  warn.finish = (): void => {
    if (count > SHOWN) onWarning?.(`… and ${count - SHOWN} more ${kind}`);
  };
  return warn;
}
