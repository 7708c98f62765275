// The small page that a reconciliation client shows in a frame.
import { createHash } from "node:crypto";
import type { Engine } from "../../engine/types.ts";
import { factsOf, nameOf, type Summary } from "../../service/read/reconcile/entities.ts";

const STYLE = `body{margin:10px;font:13px/1.4 system-ui,sans-serif;color:#1c2430;background:#fff;overflow-wrap:anywhere}
h1{margin:0;font-size:15px}p{margin:0 0 6px}p,dt{color:#566070}
dl{display:grid;grid-template-columns:fit-content(40%) 1fr;gap:1px 12px;margin:0}dd{margin:0}`;
const STYLE_HASH = createHash("sha256").update(STYLE).digest("base64");

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The page may run and load nothing, and only the allowed origins may frame it. */
export const previewPolicy = (allowedOrigins: string[]): string =>
  [
    "default-src 'none'",
    `style-src 'sha256-${STYLE_HASH}'`,
    "base-uri 'none'",
    "form-action 'none'",
    ["frame-ancestors 'self'", ...allowedOrigins].join(" "),
    "sandbox",
  ].join("; ");

export function previewPage(engine: Engine, entity: Summary): string {
  const name = escaped(nameOf(entity));
  const facts = factsOf(engine, entity).map((fact) => `<dt>${escaped(fact.name)}</dt><dd>${escaped(fact.text)}</dd>`);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${name}</title><style>${STYLE}</style></head>
<body><h1>${name}</h1><p>${entity.id} · ${entity.size} ${entity.size === 1 ? "record" : "records"}</p>
<dl>${facts.join("")}</dl></body></html>
`;
}
