// What a person typed, compared with stored text whatever its case and accents.

const unaccented = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

export const wordsOf = (text: string): string[] => unaccented(text).split(/\s+/);

export function holdsAll(text: string, typed: string): boolean {
  const plain = unaccented(text);
  return wordsOf(typed).every((word) => plain.includes(word));
}
