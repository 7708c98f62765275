export interface Phrase<Entry> {
  words: readonly string[];
  entry: Entry;
}

/** Terms of one or more words, each with an entry, to be found in lists of words. */
export class Phrases<Entry> {
  readonly #byText = new Map<string, Phrase<Entry>>();
  /** The phrases that start with a word, the longest first. */
  readonly #byFirstWord = new Map<string, Phrase<Entry>[]>();

  get size(): number {
    return this.#byText.size;
  }

  all(): Iterable<Phrase<Entry>> {
    return this.#byText.values();
  }

  get(text: string): Entry | undefined {
    return this.#byText.get(text)?.entry;
  }

  startingWith(word: string): readonly Phrase<Entry>[] {
    return this.#byFirstWord.get(word) ?? [];
  }

  /** `text` is words with single spaces between them. */
  set(text: string, entry: Entry): Entry {
    const known = this.#byText.get(text);
    if (known) return (known.entry = entry);
    const phrase = { words: text.split(" "), entry };
    const siblings = this.#byFirstWord.get(phrase.words[0]!) ?? [];
    const shorter = siblings.findIndex((other) => other.words.length < phrase.words.length);
    siblings.splice(shorter < 0 ? siblings.length : shorter, 0, phrase);
    this.#byFirstWord.set(phrase.words[0]!, siblings);
    this.#byText.set(text, phrase);
    return entry;
  }

  /** Whether a phrase starts with one of the words. */
  startsAnyOf(words: readonly string[]): boolean {
    if (this.size > 0) for (const word of words) if (this.#byFirstWord.has(word)) return true;
    return false;
  }

  /** The longest phrase that starts at `start`, of those with at most `longest` words. */
  at(words: readonly string[], start: number, longest = Infinity): Phrase<Entry> | undefined {
    const candidates = this.#byFirstWord.get(words[start]!);
    if (!candidates) return undefined;
    for (const phrase of candidates) {
      const length = phrase.words.length;
      let same = 1;
      while (same < length && phrase.words[same] === words[start + same]) same++;
      if (same === length && length <= longest) return phrase;
    }
    return undefined;
  }
}

/** Puts each phrase's entry in its place, from the left. The same list comes back where nothing is found. */
export function replacePhrases(words: readonly string[], phrases: Phrases<readonly string[]>): readonly string[] {
  if (phrases.size === 0) return words;
  let replaced: string[] | undefined;
  for (let at = 0; at < words.length;) {
    const phrase = phrases.at(words, at);
    if (phrase) (replaced ??= words.slice(0, at)).push(...phrase.entry);
    else replaced?.push(words[at]!);
    at += phrase?.words.length ?? 1;
  }
  return replaced ?? words;
}
