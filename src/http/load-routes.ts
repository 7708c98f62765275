import { readdirSync } from "node:fs";
import type { Route } from "./route.ts";

/** The routes of every file in routes/. */
export async function loadRoutes(): Promise<Route[]> {
  const folder = new URL("routes/", import.meta.url);
  const files = readdirSync(folder).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  const routes: Route[] = [];
  for (const file of files) routes.push(...((await import(new URL(file, folder).href)) as { routes: Route[] }).routes);
  return routes;
}
