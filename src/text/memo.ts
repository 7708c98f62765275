const LONGEST_REMEMBERED = 64;
/** With fewer than one repeat for this many new texts, remembering costs more than it saves. */
const LEAST_REPEATS = 4;
const REST_FILLS = 30;

/** Remembers answers for short texts, and starts afresh when it holds `limit` of them: after a rest, if few came again. */
export function memoise<Answer>(work: (text: string) => Answer, limit = 100_000): (text: string) => Answer {
  const answers = new Map<string, Answer>();
  let [repeats, rest] = [0, 0];
  return (text) => {
    if (text.length > LONGEST_REMEMBERED || rest-- > 0) return work(text);
    rest = 0;
    let answer = answers.get(text);
    if (answer !== undefined) {
      repeats += 1;
      return answer;
    }
    if (answers.size >= limit) {
      if (repeats * LEAST_REPEATS < limit) rest = REST_FILLS * limit;
      repeats = 0;
      answers.clear();
    }
    // A copy, since a slice would keep alive the whole text that it was cut from.
    const own = ` ${text}`.slice(1);
    answers.set(own, (answer = work(own)));
    return answer;
  };
}
