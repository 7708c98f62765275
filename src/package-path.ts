import { fileURLToPath } from "node:url";

/** A file that ships with the package, such as `mapset` or `dist/cli/main.js`. */
export const packagePath = (relative: string): string => fileURLToPath(new URL(`../${relative}`, import.meta.url));
