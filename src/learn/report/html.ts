// HTML in which text stays text: whatever is put into a template is escaped, unless a template made it.

export class Html {
  constructor(readonly text: string) {}
}

type Part = string | number | false | undefined | Html | readonly Html[];

function write(part: Part): string {
  if (part instanceof Html) return part.text;
  if (typeof part === "object") return part.map(write).join("");
  if (part === undefined || part === false) return "";
  return String(part).replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const markup = (texts: TemplateStringsArray, ...parts: Part[]): Html =>
  new Html(texts.map((text, at) => text + write(parts[at])).join(""));

export const counted = (number: number): string => Math.round(number).toLocaleString("en");

export const STYLE = new Html(`
:root { color-scheme: light dark; --ink: #1d2433; --soft: #5b6478; --line: #d9dde6; --paper: #fff; --for: #1b7a5a; --against: #b4432f; --doubt: #a86a00; }
@media (prefers-color-scheme: dark) { :root { --ink: #e6e9f0; --soft: #a3abbd; --line: #39404f; --paper: #161a22; --for: #4fc39a; --against: #f08a76; --doubt: #e8b04a; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid var(--line); }
h3 { margin: 1.8rem 0 .3rem; font-size: 1rem; }
p, caption, thead, dt { color: var(--soft); }
dl { display: flex; flex-wrap: wrap; gap: 1rem 3rem; }
dd { margin: 0; font-size: 1.7rem; font-weight: 600; }
table { border-collapse: collapse; width: 100%; table-layout: fixed; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .5rem; text-align: left; font-weight: 400; overflow-wrap: anywhere; vertical-align: top; }
.ruled tr { border-bottom: 1px solid var(--line); }
.number { text-align: right; width: 5.5rem; }
.label { width: 11rem; }
.bar { height: 1rem; margin-top: .2rem; background: var(--for); }
.bar.doubt { background: var(--doubt); }
.for { color: var(--for); } .against { color: var(--against); }
`);

/** Rows of a label, a count and a bar. Lengths go by the square root, or the largest count would hide the rest. */
export function barChart(
  headings: [string, string],
  bars: { label: string; count: number; isDoubtful?: boolean }[],
): Html {
  const most = Math.max(1, ...bars.map(({ count }) => count));
  const rows = bars.map(({ label, count, isDoubtful }) => {
    const width = (100 * Math.sqrt(count / most)).toFixed(1);
    return markup`<tr><th scope="row">${label}</th><td class="number">${counted(count)}</td>
<td><div class="bar ${isDoubtful && "doubt"}" style="width:${width}%"></div></td></tr>`;
  });
  return markup`<table><thead><tr><th class="label">${headings[0]}</th><th class="number">${headings[1]}</th>
<th>Square-root scale</th></tr></thead><tbody>${rows}</tbody></table>`;
}
