// The hash FNV-1a starts as `FNV_START`, and takes a step for each byte or code unit. Stored keys depend on it.

export const FNV_START = 0x811c9dc5 | 0;

export const fnvStep = (hash: number, unit: number): number => Math.imul(hash ^ unit, 0x01000193);
