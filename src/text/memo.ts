const LONGEST_REMEMBERED = 64;

/** Remembers answers for short texts, and starts afresh when it holds `limit` of them. */
export function memoise<Answer>(work: (text: string) => Answer, limit = 100_000): (text: string) => Answer {
  const answers = new Map<string, Answer>();
  return (text) => {
    if (text.length > LONGEST_REMEMBERED) return work(text);
    let answer = answers.get(text);
    if (answer === undefined) {
      if (answers.size >= limit) answers.clear();
      // A copy, since a slice would keep alive the whole text that it was cut from.
      const own = ` ${text}`.slice(1);
      answers.set(own, (answer = work(own)));
    }
    return answer;
  };
}
