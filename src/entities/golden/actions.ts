// The six survivorship actions. Offers come earliest first, the undated before all, and the latest wins every tie.
import type { Survivorship } from "../../schema/types.ts";
import { contentOf } from "./values.ts";

/** A value that one record has for a column. It is never a missing one. */
export interface Offer<Member> {
  member: Member;
  value: unknown;
  /** 0 for the most trusted system. */
  distrust: number;
  /** When the record says that it last changed. */
  updated: number | undefined;
}

export interface Choice<Member> {
  value: unknown;
  /** The offers that gave the value. */
  sources: Offer<Member>[];
}

type Action = <Member>(offers: Offer<Member>[]) => Choice<Member>;

const only = <Member>(offer: Offer<Member>): Choice<Member> => ({ value: offer.value, sources: [offer] });

function lastBest<Item>(items: Item[], merit: (item: Item) => number): Item {
  const merits = items.map(merit);
  return items[merits.lastIndexOf(merits.reduce((a, b) => Math.max(a, b)))]!;
}

const tidyText = (value: unknown): string => contentOf(value).normalize().trim().replace(/\s+/g, " ");

/** Values that differ only in case or spacing are one value. */
export const looseText = (value: unknown): string => tidyText(value).toUpperCase();

function commonest<Member>(offers: Offer<Member>[], sameness: (value: unknown) => string): Offer<Member>[] {
  const counts = new Map<string, number>();
  const texts = offers.map(({ value }) => sameness(value));
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  const winner = lastBest(texts, (text) => counts.get(text)!);
  return offers.filter((_, at) => texts[at] === winner);
}

const lengthOf = (value: unknown): number => (Array.isArray(value) ? value.length : tidyText(value).length);

export const ACTIONS: Record<Survivorship, Action> = {
  latest: (offers) => only(offers.at(-1)!),
  earliest: (offers) => only(offers.find(({ updated }) => updated !== undefined) ?? offers[0]!),
  longest: (offers) => only(lastBest(offers, ({ value }) => lengthOf(value))),
  trusted: (offers) => only(lastBest(offers, ({ distrust }) => -distrust)),
  frequent(offers) {
    const sources = commonest(offers, looseText);
    return { value: commonest(sources, contentOf).at(-1)!.value, sources };
  },
  all(offers) {
    const items = offers.flatMap(({ value }) => value);
    return { value: [...new Map(items.map((item) => [looseText(item), item])).values()], sources: offers };
  },
};
