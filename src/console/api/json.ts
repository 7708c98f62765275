// JSON that keeps every digit of a long number, in browsers that can.
const exact = JSON as { rawJSON?: (text: string) => unknown; isRawJSON?: (value: unknown) => boolean };

export const parseJson = (text: string): unknown =>
  JSON.parse(text, (_, value: unknown, context?: { source?: string }) =>
    typeof value === "number" && context?.source && String(value) !== context.source && exact.rawJSON
      ? exact.rawJSON(context.source)
      : value,
  );

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !exact.isRawJSON?.(value);

export const prettyJson = (value: unknown): string => JSON.stringify(value, null, 2);
