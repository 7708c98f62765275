import { diffChars, diffWordsWithSpace } from "diff";

const SHORT_TEXT = 200;
const MOST_EDITS = 200;

/** A slip of a few letters is marked by the letter. Between unlike texts that would be noise, so they go by the word. */
function partsOf(text: string, other: string) {
  const letters = text.length < SHORT_TEXT && diffChars(other, text, { ignoreCase: true, maxEditLength: 4 });
  const isSlip = letters && letters.some((part) => !part.added && !part.removed && part.count >= 3);
  const parts = isSlip ? letters : diffWordsWithSpace(other, text, { ignoreCase: true, maxEditLength: MOST_EDITS });
  const own = parts?.filter((part) => !part.removed) ?? [{ value: text, added: true }];
  const joined: { value: string; added: boolean }[] = [];
  for (const [at, { value, added }] of own.entries()) {
    const isMarked = added || (value === " " && Boolean(own[at - 1]?.added && own[at + 1]?.added));
    if (joined.at(-1)?.added === isMarked) joined.at(-1)!.value += value;
    else joined.push({ value, added: isMarked });
  }
  return joined;
}

/** A text, with what the other text lacks marked. Case does not count. */
export function Difference({ text, other }: { text: string | undefined; other: string | undefined }) {
  if (text === undefined) return <span className="missing">empty</span>;
  if (other === undefined) return text;
  return partsOf(text, other).map(({ value, added }, at) => (added ? <mark key={at}>{value}</mark> : value));
}
